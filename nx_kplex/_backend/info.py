"""What NetworkX reads about this backend on every import. It must import nothing heavy."""

from typing import Any

from nx_kplex._backend.table import NETWORKX_FUNCTIONS, OWN_FUNCTIONS
from nx_kplex._names import PREFIX


def get_info() -> dict[str, Any]:
    notes = {name: note for name, (_, note) in NETWORKX_FUNCTIONS.items()}
    notes |= {PREFIX + name: "" for name in OWN_FUNCTIONS}
    return {
        "backend_name": "kplex",
        "project": "nx-kplex",
        "package": "nx_kplex",
        "short_summary": "Exact k-plexes, cliques, communities and centralities, compiled.",
        "default_config": {"n_jobs": None},
        "functions": {name: {"additional_docs": note} for name, note in notes.items()},
    }
