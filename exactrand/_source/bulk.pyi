READS_IN_BULK: dict[str, bool]
VECTOR_PATH: str
