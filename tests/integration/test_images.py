"""draw.image, from the bytes of a file to the panel's screen."""

import struct
import zlib

import pytest
from PIL import Image, ImageChops, ImageOps

from harness.glass import drawn_box, glass, show
from harness.pictures import BLACK, BLUE, LIME, RED, WHITE, colors, encode, to_base64
from harness.rig import MODELS, Rig

ORIENTATION = 0x0112


@pytest.fixture(scope="module")
def panel(tmp_path_factory):
    """The model that is sent every pixel as it is."""
    with Rig(tmp_path_factory.mktemp("img"), "rs485-lcd") as rig:
        yield rig


def quarters(width=64, height=32):
    image = Image.new("RGB", (2, 2))
    image.putdata([RED, LIME, BLUE, WHITE])
    return image.resize((width, height), Image.NEAREST)


def draw(rig, data, **params):
    return show(rig, "draw.image", x=0, y=0, data=to_base64(data), **params)


def assert_like(screen, expected):
    """Compares the size and the middle of each quarter, with room for a JPEG's losses."""
    assert drawn_box(screen) == (0, 0, *expected.size)
    for x in expected.width // 4, expected.width * 3 // 4:
        for y in expected.height // 4, expected.height * 3 // 4:
            assert screen.getpixel((x, y)) == pytest.approx(expected.getpixel((x, y)), abs=24)


def png(width, height, rows, interlaced=False):
    """A PNG of 8-bit greys from raw rows, which need not match its header."""
    header = struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, interlaced)
    chunks = [b"IHDR" + header, b"IDAT" + zlib.compress(rows), b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks)


def interlace(image):
    passes = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2),
              (0, 1, 1, 2)]
    return png(*image.size, b"".join(
        bytes([0] + [image.getpixel((x, y)) for x in range(left, image.width, across)])
        for left, top, across, down in passes for y in range(top, image.height, down)), True)


def resized_jpeg(data, width, height):
    """A progressive JPEG with another size in its header."""
    at = data.index(b"\xff\xc2") + 5
    return data[:at] + struct.pack(">HH", height, width) + data[at + 4:]


@pytest.mark.parametrize("kind, mode, options", [
    ("PNG", "RGB", {}), ("PNG", "P", {}), ("PNG", "L", {}), ("PNG", "RGBA", {}),
    ("BMP", "RGB", {}), ("BMP", "P", {}), ("BMP", "L", {}), ("BMP", "RGBA", {}),
    ("JPEG", "RGB", {}), ("JPEG", "RGB", {"progressive": True}), ("JPEG", "L", {}),
    ("JPEG", "CMYK", {}),
])
def test_each_format_shows_its_picture(panel, kind, mode, options):
    image = quarters().convert(mode)
    assert_like(draw(panel, encode(image, kind, **options)), image.convert("RGB"))


@pytest.mark.parametrize("orientation", range(1, 9))
def test_exif_turns_a_picture_before_it_is_fitted(panel, orientation):
    exif = Image.Exif()
    exif[ORIENTATION] = orientation
    image = quarters(256, 128)
    image.info["exif"] = exif.tobytes()
    upright = ImageOps.exif_transpose(image)
    for kind in "JPEG", "PNG":
        screen = draw(panel, encode(image, kind, exif=exif.tobytes()), w=upright.width // 8)
        assert_like(screen, upright.reduce(8))


def test_an_interlaced_png_equals_the_plain_one_at_any_size(panel):
    image = Image.radial_gradient("L").resize((37, 29))
    for size in {}, {"w": 11}, {"w": 50, "h": 7, "fit": "stretch"}:
        assert draw(panel, interlace(image), **size) == draw(panel, encode(image), **size)


def test_colours_lose_only_their_low_bits(panel):
    image = Image.frombytes("RGB", (16, 16), bytes(i * 37 % 256 for i in range(768)))
    screen = draw(panel, encode(image)).crop((0, 0, 16, 16))
    table = [value & mask for mask in (0xF8, 0xFC, 0xF8) for value in range(256)]
    assert list(screen.point(table).getdata()) == list(image.point(table).getdata())


def test_alpha_blends_with_what_lies_below(panel):
    image = Image.new("RGBA", (3, 1))
    image.putdata([(*RED, 0), (*RED, 128), (*RED, 255)])
    show(panel, "draw.rect", x=0, y=0, w=8, h=8, fill="blue")
    panel.client.call("draw.image", x=0, y=0, data=to_base64(encode(image)))
    clear, half, solid = glass(panel).crop((0, 0, 3, 1)).getdata()
    assert (clear, solid) == (BLUE, RED)
    assert half == pytest.approx((128, 0, 128), abs=8)


@pytest.mark.parametrize("fit, box, top_right", [
    ("contain", (0, 8, 32, 24), LIME), ("cover", (0, 0, 32, 32), LIME),
    ("stretch", (0, 0, 32, 32), LIME), ("none", (0, 0, 32, 32), RED),
])
def test_fit_places_a_picture_in_its_box(panel, fit, box, top_right):
    image = quarters()
    image.paste(WHITE, (0, 0, 8, 32))
    screen = draw(panel, encode(image), w=32, h=32, fit=fit)
    assert drawn_box(screen) == box
    assert screen.getpixel((31, box[1])) == top_right
    assert screen.getpixel((0, box[1])) == (RED if fit == "cover" else WHITE)


def test_a_small_file_with_a_large_picture_is_shrunk(panel):
    data = encode(Image.new("1", (3000, 3000), 1))
    assert colors(draw(panel, data, w=20).crop((0, 0, 20, 20))) == {WHITE}


def test_a_damaged_or_oversized_picture_is_explained_and_changes_nothing(panel):
    good = {kind: encode(quarters(), kind) for kind in ("PNG", "JPEG", "BMP")}
    progressive = encode(quarters(), "JPEG", progressive=True)
    first_scan = progressive.index(b"\xff\xda")
    scan = bytearray(progressive[first_scan:progressive.index(b"\xff\xc4", first_scan)])
    scan[13] = 0  # A scan of full precision may be repeated.
    flipped = bytearray(good["PNG"])
    flipped[50] ^= 1
    cases = [(data[:-20], -32602, "ends too early") for data in good.values()] + [
        (flipped, -32602, "damaged PNG"),
        (png(8, 8, bytes(9)), -32602, "damaged PNG"),
        (good["JPEG"][:-60] + b"\xff\xd9", -32602, "damaged JPEG"),
        (encode(quarters(), "GIF"), -32602, "not a PNG, JPEG or BMP"),
        (png(8001, 8000, b""), -32003, "image_pixels"),
        (png(2**31 - 1, 2**31 - 1, b""), -32003, "image_pixels"),
        (resized_jpeg(progressive, 65535, 65535), -32003, "image_pixels"),
        (resized_jpeg(progressive, 7000, 7000), -32003, "image_memory"),
        (progressive[:first_scan] + scan * 100 + b"\xff\xd9", -32003, "image_scans"),
    ]
    before = draw(panel, good["PNG"], key="picture")
    for data, code, words in cases:
        error = panel.client.error("draw.image", key="picture", x=9, y=9, data=to_base64(data))
        assert (error.code, words in error.message) == (code, True), error
        assert code != -32602 or error.data["param"] == "data"
    assert glass(panel) == before


@pytest.mark.parametrize("model", [model for model in MODELS if model != "rs485-lcd"])
def test_a_picture_is_exact_or_dithered_on_every_other_model(rig, model):
    panel = rig(model, sim={"draw_scale": 0.05})
    if model == "ycon-p020":
        grey = encode(Image.new("L", (40, 40), 64))
        screen = draw(panel, grey).crop((0, 0, 40, 40))
        assert list(screen.getdata()).count(WHITE) == pytest.approx(400, abs=40)
        assert colors(draw(panel, grey, dither=False).crop((0, 0, 40, 40))) == {BLACK}
    else:
        screen = draw(panel, encode(quarters())).crop((0, 0, 64, 32))
        assert not ImageChops.difference(screen, quarters()).getbbox()
        screen = draw(panel, encode(Image.radial_gradient("L")), w=32, colors=4)
        assert len(colors(screen.crop((0, 0, 32, 32)))) == 4
