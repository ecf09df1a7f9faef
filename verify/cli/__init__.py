"""The `pebblecheck` command. Nothing here is public but the command itself."""

__all__: list[str] = []
