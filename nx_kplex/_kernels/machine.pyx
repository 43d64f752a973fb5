"""What the processor and the OpenMP runtime offer."""

cdef extern from "machine.h" nogil:
    const int KP_OPENMP
    int kp_instruction_level()
    void kp_release_threads()

HAS_OPENMP = bool(KP_OPENMP)
INSTRUCTION_LEVEL = kp_instruction_level()


def release_threads():
    """End this thread's OpenMP team. GNU OpenMP would wait for it forever in a forked child."""
    kp_release_threads()
