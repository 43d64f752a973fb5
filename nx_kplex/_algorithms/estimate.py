from nx_kplex._plexes.estimate import Estimate

__all__ = ["Estimate"]
