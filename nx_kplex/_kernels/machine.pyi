HAS_OPENMP: bool
INSTRUCTION_LEVEL: int

def release_threads() -> None: ...
