"""The columns that say where a support or a point of the ground is."""

from collections.abc import Sequence

import numpy as np

from ropesim.errors import InputError
from ropesim.tables.headings import aliases
from ropesim.tables.reader import Column, Table
from ropesim.tables.scanning import Values

PLAN_COLUMNS = [
    Column("x", "m", aliases("easting, east, e, ost, rechtswert, x coordinate, position x")),
    Column("y", "m", aliases("northing, north, n, nord, hochwert, y coordinate, position y")),
    Column("longitude", "degree", aliases("lon, long, lng, längengrad")),
    Column("latitude", "degree", aliases("lat, breitengrad")),
    Column(
        "distance",
        "m",
        aliases(
            "horizontal distance, chainage, dist, distanz, horizontaldistanz, entfernung,"
            " stationierung, progressiva, distanza, distancia, d, s, station"
        ),
    ),
]
HEIGHT_COLUMNS = [
    Column("z", "m", aliases("rope height, rope elevation, rope z, z coordinate, position z")),
    Column(
        "ground",
        "m",
        aliases(
            "ground z, z ground, ground elevation, ground height, ground level, ground altitude,"
            " terrain, terrain z, terrain height, terrain elevation, gelände, geländehöhe, boden"
        ),
    ),
    Column("elevation", "m", aliases("altitude, elev, ele, alt, level, kote, quota, cota")),
    Column("height", "m", aliases("h, höhe, hoehe, hauteur, altezza, altura")),
]

# WGS 84
_EQUATOR_RADIUS = 6_378_137.0
_FLATTENING = 1 / 298.257223563


def plan_keys(table: Table) -> list[str]:
    """The columns that place a row in plan, the most exact that the table has."""
    for keys in (["x", "y"], ["longitude", "latitude"], ["distance"], ["x"]):
        if all(key in table for key in keys):
            return keys
    raise table.lacks("no positions", "add x and y, or distance, or longitude and latitude")


def east_and_north(
    table: Table, longitude: Values, latitude: Values, origin: Sequence[float]
) -> Values:
    """Metres, shape (n, 2), on the plane that touches the ellipsoid at `origin`."""
    if np.abs(latitude).max() > 90 or np.abs(longitude).max() > 360:
        raise InputError(
            f"{table.path}: a longitude or latitude is out of range; write decimal degrees,"
            " or head the columns x and y if they are metres"
        )
    lon, lat = np.radians(origin)
    east = [-np.sin(lon), np.cos(lon), 0.0]
    north = [-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)]
    offset = _from_centre(np.radians(longitude), np.radians(latitude)) - _from_centre(lon, lat)
    return offset @ np.array([east, north]).T


def _from_centre(lon: Values, lat: Values) -> Values:
    eccentricity_squared = _FLATTENING * (2 - _FLATTENING)
    radius = _EQUATOR_RADIUS / np.sqrt(1 - eccentricity_squared * np.sin(lat) ** 2)
    parallel = radius * np.cos(lat)
    height = radius * (1 - eccentricity_squared) * np.sin(lat)
    return np.stack([parallel * np.cos(lon), parallel * np.sin(lon), height], axis=-1)
