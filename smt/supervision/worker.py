"""The child's side of `limits.supervised`."""

import ctypes
import os
import pickle
import signal
import sys
import threading
import time
import traceback

from .limits import LimitReached

PR_SET_PDEATHSIG = 1
STACK_BYTES = 256 * 2**20
"""The diagram operations recurse once a site."""


def main() -> None:
    _die_with(int(sys.argv[1]))
    # Keep the pipe for messages, whatever a solver prints.
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    threading.stack_size(STACK_BYTES)

    def send(kind: str, content: object) -> None:
        pickle.dump((kind, content), pipe)
        pipe.flush()

    try:
        work, arguments = pickle.load(sys.stdin.buffer)
        for item in work(*arguments):
            send("item", item)
        send("done", None)
    except MemoryError:
        send("error", LimitReached("memory"))
    except Exception as error:
        error.add_note(traceback.format_exc())
        send("error", error)


def _die_with(parent: int) -> None:
    """Do not outlive a parent that is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    if sys.platform == "linux":
        # A thread cannot act while a solver holds the interpreter's lock; the kernel can.
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, int(signal.SIGKILL))
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


if __name__ == "__main__":
    main()
