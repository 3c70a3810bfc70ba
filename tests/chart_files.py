"""Write small raster charts: white paper, with a black dot at known positions."""

import io
import math
import sqlite3
from contextlib import closing

import numpy as np
from PIL import Image
from pyproj import Proj

WIDTH = 600
HEIGHT = 500
DOTS_PX = np.array([x + 1j * y for x in (100, 300, 500) for y in (100, 250, 400)])


def dotted():
    """Return an image that is 1 on the dots and 0 elsewhere."""
    image = np.zeros((HEIGHT, WIDTH), np.uint8)
    for dot in DOTS_PX:
        image[int(dot.imag) - 3 : int(dot.imag) + 3, int(dot.real) - 3 : int(dot.real) + 3] = 1
    return image


class Paper:
    """Where an image lies in a projection."""

    def __init__(self, crs, latitude, longitude, pixel=100.0, skew_deg=0.0):
        self.crs = crs
        self.proj = Proj(crs)
        self.step = pixel * np.exp(1j * math.radians(skew_deg))
        self.corner = complex(*self.proj(longitude, latitude)) - self.step * complex(WIDTH, -HEIGHT) / 2

    def positions(self, pixels):
        points = self.corner + self.step * np.conj(pixels)
        longitude, latitude = self.proj(points.real, points.imag, inverse=True)
        return latitude, longitude


def write_geotiff(path, paper, kind="grey", by_points=False, **options):
    import rasterio
    from rasterio.control import GroundControlPoint

    grey = 255 - 255 * dotted()
    bands = {
        "grey": [grey],
        "deep": [grey.astype(np.uint16) * 200],
        "palette": [dotted()],
        "rgba": [grey, grey, grey, np.full_like(grey, 255)],
    }[kind]
    if by_points:
        places = zip(DOTS_PX, *paper.positions(DOTS_PX), strict=True)
        points = [GroundControlPoint(dot.imag, dot.real, east, north) for dot, north, east in places]
        options |= {"crs": "EPSG:4326", "gcps": points}
    else:
        step = paper.step
        affine = (step.real, step.imag, paper.corner.real, step.imag, -step.real, paper.corner.imag)
        options |= {"crs": paper.crs, "transform": rasterio.Affine(*affine)}
    with rasterio.open(
        path, "w", "GTiff", WIDTH, HEIGHT, len(bands), dtype=bands[0].dtype, **options
    ) as file:
        file.write(np.array(bands))
        if kind == "palette":
            file.write_colormap(1, {0: (255, 255, 255), 1: (0, 0, 0)})
    return path


def write_kap(path, paper, projection="MERCATOR", meridian=0, shift_s=(0, 0), refs_px=DOTS_PX, slip_px=0):
    """Write a KAP whose border is 50 pixels inside its edge. Its first control point may have slipped."""

    def own_positions(pixels):
        latitude, longitude = paper.positions(pixels)
        return zip(latitude - shift_s[0] / 3600, longitude - shift_s[1] / 3600, strict=True)

    lines = [
        "VER/3.0",
        f"BSB/NA=TEST SOUND, NORTH\r\n    NU=1,RA={WIDTH},{HEIGHT},DU=254",
        f"KNP/SC=80000,GD=WGS84,PR={projection}\r\n    PP={meridian},SK=0",
        f"DTM/{shift_s[0]},{shift_s[1]}",
        "RGB/1,255,255,255",
        "RGB/2,0,0,0",
    ]
    for number, (north, east) in enumerate(own_positions(refs_px)):
        pixel = refs_px[number] + (slip_px if number == 0 else 0)
        lines.append(f"REF/{number + 1},{pixel.real:.0f},{pixel.imag:.0f},{north:.8f},{east:.8f}")
    for number, (north, east) in enumerate(
        own_positions(np.array([50 + 50j, 550 + 50j, 550 + 450j, 50 + 450j]))
    ):
        lines.append(f"PLY/{number + 1},{north:.8f},{east:.8f}")

    # With seven bits to a colour, each byte is one pixel. A row has its number before it, and a zero after.
    content = "\r\n".join(lines).encode() + b"\r\n\x1a\x00\x07"
    offsets = []
    for number, row in enumerate(dotted() + 1, start=1):
        offsets.append(len(content))
        prefix = [number] if number < 128 else [128 + number // 128, number % 128]
        content += bytes(prefix) + row.tobytes() + b"\x00"
    path.write_bytes(content + np.array([*offsets, len(content)], ">u4").tobytes())
    return path


def tile_at(latitude, longitude, zoom):
    """Return the column, and the row from the south, of the tile at a position, with their fractions."""
    x, y = Proj("EPSG:3857")(longitude, latitude)
    return (np.array([x, y]) / 40075016.686 + 0.5) * 2**zoom


def write_mbtiles(path, tiles, image_format="PNG"):
    """Write tiles, each an image or bytes under its zoom, column and row, with metadata that is wrong."""
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("CREATE TABLE metadata (name, value)")
        database.execute("INSERT INTO metadata VALUES ('bounds', '0,0,1,1'), ('maxzoom', '2')")
        database.execute("CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)")
        for key, tile in tiles.items():
            if isinstance(tile, Image.Image):
                stream = io.BytesIO()
                tile.save(stream, image_format)
                tile = stream.getvalue()
            database.execute("INSERT INTO tiles VALUES (?, ?, ?, ?)", [*key, tile])
    return path


def plain_tiles(latitude, longitude, zoom, colour, reach=1):
    """Return tiles of one colour, all round a position."""
    column, row = tile_at(latitude, longitude, zoom).astype(int).tolist()
    steps = range(-reach, reach + 1)
    tile = Image.new("RGB", (256, 256), colour)
    return {(zoom, (column + east) % 2**zoom, row + north): tile for east in steps for north in steps}
