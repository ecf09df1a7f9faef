"""Drawing schedules, and the paper's figures. Nothing here is public."""

__all__: list[str] = []
