"""Makes this package's own functions dispatchable."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar, cast

import networkx as nx

from nx_kplex._api import documentation
from nx_kplex._graph.csr import CSRGraph
from nx_kplex._names import PREFIX

F = TypeVar("F", bound=Callable[..., Any])


def dispatchable(function: F) -> F:
    """Let NetworkX act on the `backend` parameter, which the function only declares.

    With or without it the call ends in the same body, so both are equally fast.
    """
    signature = inspect.signature(function)
    function.__doc__ = documentation.expanded(function.__doc__ or "", signature.parameters)

    def body(*args: Any, **kwargs: Any) -> Any:
        return function(*args, **kwargs)

    functools.update_wrapper(body, function)
    others = [p for p in signature.parameters.values() if p.name != "backend"]
    vars(body)["__signature__"] = signature.replace(parameters=others)
    body.__defaults__, body.__kwdefaults__ = function.__defaults__, function.__kwdefaults__
    name = PREFIX + function.__name__
    # A reloaded module registers its names again.
    vars(nx.utils.backends)["_registered_algorithms"].pop(name, None)
    dispatched = vars(nx)["_dispatchable"](body, name=name)

    @functools.wraps(function)
    def public(*args: Any, **kwargs: Any) -> Any:
        if args and type(args[0]) in (nx.Graph, CSRGraph) and "backend" not in kwargs:
            # No other backend could be meant, and a small call would feel the detour.
            return function(*args, **kwargs)
        return dispatched(*args, **kwargs)

    public.__module__ = "nx_kplex"
    return cast(F, public)
