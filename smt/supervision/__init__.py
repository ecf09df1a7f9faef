"""Running work in another process, under limits. Nothing here is public."""

__all__: list[str] = []
