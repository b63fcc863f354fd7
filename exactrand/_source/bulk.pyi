READS_IN_BULK: dict[str, bool]
VECTOR_PATH: str
READS_HALVES_IN_BULK: dict[str, bool]
RUNS_STRAIGHT_CODE: bool
