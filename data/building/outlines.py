"""Boundaries as users have them: GeoJSON, GeoPackage or a zipped shapefile, in any projection.

The format is told here, and GDAL is only ever handed a GeoPackage or a shapefile. Some of its other
formats can name files and addresses to read.
"""

import io
import json
import tempfile
import warnings
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from shapely.errors import ShapelyError
from shapely.geometry import shape

from data.reading.decoding import decode
from data.reading.dialogue import Dialogue
from data.reading.sheets import MAX_UNPACKED_BYTES
from data.reading.words import counted
from model.errors import InputError, TooLarge

_GEOPACKAGE, _ZIP, _SHAPEFILE = b"SQLite format 3\0", b"PK\x03\x04", b"\0\0\x27\x0a"
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_STEPS_ACROSS = 1500
_MOST_FEATURES = 50_000


class Outlines(NamedTuple):
    shapes: Sequence[shapely.Geometry | None]
    properties: Mapping[str, list[str]]
    crs: Any = None


def read_outlines(content: bytes, name: str, dialogue: Dialogue) -> Outlines:
    """In degrees of longitude and latitude."""
    if content.startswith(_ZIP):
        found = _from_zip(content, name, dialogue)
    elif content.startswith(_GEOPACKAGE):
        found = _with_gdal({"map.gpkg": content}, name, dialogue)
    elif content.startswith(_SHAPEFILE):
        raise InputError(f"{name} is one part of a shapefile. Zip it with its .shx, .dbf and .prj")
    else:
        found = _from_geojson(content, name)
    if len(found.shapes) > _MOST_FEATURES:
        raise TooLarge(f"{name} has more than {_MOST_FEATURES:,} shapes")
    if not any(each is not None and shapely.area(each.envelope) > 0 for each in found.shapes):
        raise InputError(f"{name} has no areas. It needs polygons, not points or lines")
    return found._replace(shapes=_in_degrees(found, name, dialogue))


def _as_text(value: Any) -> str:
    if value is None or value != value:
        return ""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()


def _from_geojson(content: bytes, name: str) -> Outlines:
    try:
        whole = json.loads(decode(content, name))
        features = whole["features"]
        rows = [
            {**({"id": each["id"]} if "id" in each else {}), **(each.get("properties") or {})}
            for each in features
        ]
        shapes = [shape(each["geometry"]) if each.get("geometry") else None for each in features]
        crs = (whole.get("crs") or {}).get("properties", {}).get("name")
    except (
        ValueError,
        KeyError,
        TypeError,
        AttributeError,
        IndexError,
        RecursionError,
        OverflowError,
        ShapelyError,
    ):
        raise InputError(
            f"{name} is not a GeoJSON FeatureCollection, a GeoPackage or a zipped shapefile"
        ) from None
    fields = list(dict.fromkeys(field for row in rows for field in row))[:500]
    return Outlines(
        shapes, {field: [_as_text(row.get(field)) for row in rows] for field in fields}, crs
    )


def _from_zip(content: bytes, name: str, dialogue: Dialogue) -> Outlines:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(part.file_size for part in archive.filelist) > MAX_UNPACKED_BYTES:
            raise TooLarge(f"{name} unpacks to more than {MAX_UNPACKED_BYTES // 2**20} MB")
        parts = {part.lower(): part for part in archive.namelist() if "__MACOSX" not in part}
        maps = {
            part: PurePosixPath(part).name
            for part in parts
            if part.endswith((".shp", ".gpkg", ".geojson"))
        }
        if not maps:
            raise InputError(f"{name} has no shapefile, GeoPackage or GeoJSON in it")
        only = next(iter(maps)) if len(maps) == 1 else None
        chosen = dialogue.settle("map", f"Which map in {name} has the regions?", maps, only)
        if not chosen.endswith(".shp"):
            inner = archive.read(parts[chosen])
            is_package = inner.startswith(_GEOPACKAGE)
            return (
                _with_gdal({"map.gpkg": inner}, name, dialogue)
                if is_package
                else _from_geojson(inner, name)
            )
        ends = [end for end in _SHAPEFILE_PARTS if chosen[:-4] + end in parts]
        files = {f"map{end}": archive.read(parts[chosen[:-4] + end]) for end in ends}
    except InputError:
        raise
    except Exception:  # zipfile and zlib have many kinds of error for a damaged archive.
        raise InputError(f"{name} is a damaged zip file") from None
    if missing := [end for end in _SHAPEFILE_PARTS[:3] if end not in ends]:
        raise InputError(f"the shapefile in {name} has no {missing[0]} part")
    if not files["map.shp"].startswith(_SHAPEFILE):
        raise InputError(f"the shapefile in {name} is damaged")
    return _with_gdal(files, name, dialogue)


def _with_gdal(files: Mapping[str, bytes], name: str, dialogue: Dialogue) -> Outlines:
    import pyogrio  # Slow to import

    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore"):
        for file, content in files.items():
            (Path(scratch) / file).write_bytes(content)
        path = Path(scratch) / next(iter(files))
        try:
            layers = [
                layer
                for layer, kind in pyogrio.list_layers(path)
                if kind and "Point" not in kind and "Line" not in kind
            ]
            if not layers:
                raise InputError(f"{name} has no areas. It needs polygons, not points or lines")
            only = layers[0] if len(layers) == 1 else None
            layer = dialogue.settle(
                "layer",
                f"Which layer of {name} has the regions?",
                {each: each for each in layers},
                only,
            )
            frame = pyogrio.read_dataframe(
                path, layer=layer, max_features=_MOST_FEATURES + 1, on_invalid="fix"
            )
        except (RuntimeError, UnicodeError, ShapelyError):
            raise InputError(f"{name} is damaged, and cannot be read as a map") from None
    fields = (field for field in frame.columns if field != frame.geometry.name)
    return Outlines(
        list(frame.geometry),
        {field: list(map(_as_text, frame[field])) for field in fields},
        frame.crs,
    )


def _in_degrees(found: Outlines, name: str, dialogue: Dialogue) -> list[shapely.Geometry | None]:
    def on_the_globe(shapes: Any) -> bool:
        return bool((np.abs(shapely.get_coordinates(shapes)) <= (180.001, 90)).all())

    shapes, crs = shapely.force_2d(found.shapes), dialogue.answer("crs") or found.crs
    if crs is None and not on_the_globe(shapes):
        raise InputError(
            f"{name} is not in degrees, and does not name its projection. Give that, such as EPSG:27700",
            "crs",
        )
    if crs is not None:
        try:
            # Only a code or WKT: a PROJ string can name files to read.
            source = crs if isinstance(crs, CRS) else CRS.from_authority(*_authority(str(crs)))
            convert = Transformer.from_crs(source, "EPSG:4326", always_xy=True).transform
        except (ProjError, ValueError):
            raise InputError(
                f"{str(crs)[:60]!r} is not a projection that is known, such as EPSG:27700", "crs"
            ) from None
        shapes = shapely.transform(shapes, convert, interleaved=False)
    if not on_the_globe(shapes):
        raise InputError(f"{name} does not lie on the globe in the projection that it names", "crs")
    return list(shapes)


def _authority(text: str) -> tuple[str, str]:
    words = [word for word in text.upper().replace("/", ":").split(":") if word] or [""]
    return next(
        (word for word in words if word in ("ESRI", "IGNF")),
        "OGC" if words[-1] == "CRS84" else "EPSG",
    ), words[-1]


def _polygons(geometry: shapely.Geometry) -> shapely.Geometry:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return shapely.MultiPolygon(
        [part for part in parts if part.geom_type == "Polygon" and not part.is_empty]
    )


def tidied(
    pieces: Mapping[str, list[shapely.Geometry | None]], dialogue: Dialogue
) -> list[shapely.Geometry]:
    """One valid, simple outline for each region, from all the shapes that bear its code."""
    drawn = {code: [each for each in shapes if each is not None] for code, shapes in pieces.items()}
    if broken := sum(not each.is_valid for shapes in drawn.values() for each in shapes):
        dialogue.warn(f"Repaired {counted(broken, 'shape')} that crossed themselves.")
    whole = np.array(
        [_polygons(shapely.union_all(shapely.make_valid(shapes))) for shapes in drawn.values()],
        object,
    )
    for code in (code for code, outline in zip(drawn, whole, strict=True) if outline.is_empty):
        raise InputError(f"the boundaries have no area for {code}")
    # Islands far away would make the extent, and so the tolerance, far too large for the rest.
    typical = float(np.sqrt(np.median(shapely.area(whole))))
    west, south, east, north = shapely.total_bounds(whole)
    tolerance = min(max(east - west, north - south) / _STEPS_ACROSS, typical / 30)
    is_tidy = shapely.coverage_is_valid(whole)
    simple = (
        shapely.coverage_simplify(whole, tolerance)
        if is_tidy
        else shapely.simplify(whole, tolerance)
    )
    rounded = shapely.set_precision(
        shapely.make_valid(simple), 10.0 ** np.floor(np.log10(tolerance / 10))
    )
    kept = [
        own if (outline := _polygons(each)).is_empty else outline
        for each, own in zip(rounded, whole, strict=True)
    ]
    before, after = (int(shapely.get_num_coordinates(each).sum()) for each in (whole, kept))
    if after < before:
        dialogue.warn(f"Simplified the boundaries from {before:,} points to {after:,}.")
    return kept
