# The public names, one a line. `_names.py` reads this list when the package is imported.
from nx_kplex._backend.register import register as register
from nx_kplex._cliques.k_cliques import count_k_cliques as count_k_cliques
from nx_kplex._cliques.k_cliques import k_cliques as k_cliques
from nx_kplex._communities.describe import describe_groups as describe_groups
from nx_kplex._communities.describe import membership_table as membership_table
from nx_kplex._communities.overlapping import overlapping_communities as overlapping_communities
from nx_kplex._communities.percolation import k_plex_communities as k_plex_communities
from nx_kplex._cores.trusses import truss_number as truss_number
from nx_kplex._drawing.draw import draw_k_plexes as draw_k_plexes
from nx_kplex._drawing.explore import explore_groups as explore_groups
from nx_kplex._drawing.whole_graph import group_layout as group_layout
from nx_kplex._files.read import read_graph as read_graph
from nx_kplex._graph.csr import CSRGraph as CSRGraph
from nx_kplex._independent_sets.maximum import maximum_independent_set as maximum_independent_set
from nx_kplex._optimum.solve import SearchTimeout as SearchTimeout
from nx_kplex._output.write import write_groups as write_groups
from nx_kplex._plexes.chance import largest_by_chance as largest_by_chance
from nx_kplex._plexes.disjoint import disjoint_k_plexes as disjoint_k_plexes
from nx_kplex._plexes.disjoint import diverse_k_plexes as diverse_k_plexes
from nx_kplex._plexes.estimate import estimate_maximal_k_plexes as estimate_maximal_k_plexes
from nx_kplex._plexes.largest import largest_k_plexes as largest_k_plexes
from nx_kplex._plexes.maximal import count_maximal_k_plexes as count_maximal_k_plexes
from nx_kplex._plexes.maximal import maximal_k_plexes as maximal_k_plexes
from nx_kplex._plexes.maximum import maximum_k_plex as maximum_k_plex
from nx_kplex._plexes.predicate import is_k_plex as is_k_plex
from nx_kplex._plexes.summaries import k_plex_membership as k_plex_membership
from nx_kplex._plexes.summaries import k_plex_sizes as k_plex_sizes
from nx_kplex._quasi_cliques.maximal import maximal_quasi_cliques as maximal_quasi_cliques
from nx_kplex._quasi_cliques.maximum import maximum_quasi_clique as maximum_quasi_clique
from nx_kplex._quasi_cliques.predicate import is_quasi_clique as is_quasi_clique
from nx_kplex._two_mode.maximal import count_maximal_k_biplexes as count_maximal_k_biplexes
from nx_kplex._two_mode.maximal import is_k_biplex as is_k_biplex
from nx_kplex._two_mode.maximal import maximal_bicliques as maximal_bicliques
from nx_kplex._two_mode.maximal import maximal_k_biplexes as maximal_k_biplexes
from nx_kplex._two_mode.maximum import maximum_k_biplex as maximum_k_biplex

__version__: str
