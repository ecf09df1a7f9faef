import json
import signal
import subprocess
import sys
import time
from pathlib import Path

COMMAND = str(Path(sys.executable).with_name("pebblecheck"))


def start(words, **options):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    # A background job ignores Ctrl-C, and its children would inherit that.
    options.setdefault("preexec_fn", lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    return subprocess.Popen([COMMAND, *words.split()], encoding="utf-8", **pipes, **options)


def run(words, code=0, stdin="", **options):
    """The standard output and error of the installed command."""
    process = start(words, **options)
    out, err = process.communicate(stdin)
    assert process.returncode == code and "Traceback" not in err, out + err
    return out, err


def run_json(words, code=0, stdin=""):
    return json.loads(run(f"{words} --json", code, stdin)[0])


def wait_for(condition):
    for _ in range(6000):
        if result := condition():
            return result
        time.sleep(0.02)
    raise AssertionError("the condition never came true")
