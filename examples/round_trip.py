"""The shortest round trip through some cities, from a table of distances, proved to be the shortest.

python examples/round_trip.py              prints the trip
python examples/round_trip.py trip.png     also draws it, which needs matplotlib
"""

import sys
from math import acos, cos, radians, sin

import pyhc

# Degrees east and north.
CITIES = {
    "Amsterdam": (4.9, 52.4), "Athens": (23.7, 38.0), "Berlin": (13.4, 52.5), "Budapest": (19.0, 47.5),
    "Dublin": (-6.3, 53.3), "Helsinki": (24.9, 60.2), "Lisbon": (-9.1, 38.7), "London": (-0.1, 51.5),
    "Madrid": (-3.7, 40.4), "Oslo": (10.8, 59.9), "Paris": (2.4, 48.9), "Prague": (14.4, 50.1),
    "Rome": (12.5, 41.9), "Sofia": (23.3, 42.7), "Warsaw": (21.0, 52.2), "Zurich": (8.5, 47.4),
}  # fmt: skip


def kilometres(here, there):
    """As the crow flies."""
    east, north, to_east, to_north = map(radians, (*CITIES[here], *CITIES[there]))
    cosine = sin(north) * sin(to_north) + cos(north) * cos(to_north) * cos(to_east - east)
    return round(6371 * acos(min(cosine, 1)))


table = [[kilometres(here, there) for there in CITIES] for here in CITIES]
cities = pyhc.Graph.from_distances(table, vertices=CITIES)

best = pyhc.cheapest_circuit(cities)
print(" - ".join([*best.tour, best.tour[0]]))
print(f"{best.cost:,} km,", "and no round trip is shorter" if best.is_optimal else f"at least {best.bound:,}")

if len(sys.argv) > 1:
    on_a_map = {city: (east * cos(radians(50)), north) for city, (east, north) in CITIES.items()}
    pyhc.draw(pyhc.Graph.from_edges(cities.arcs, positions=on_a_map), best.tour, sys.argv[1])
