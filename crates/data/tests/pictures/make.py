"""Writes the synthetic files of this folder. It needs Pillow and NumPy.

`files/` has one picture in many spellings, and `viewed.npy` what Pillow shows of each, upright and on white, in the
order of their names. `arrays/` has the pixels of `arrays/u1.npy` in many types and orders.
"""

from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageOps

HERE = Path(__file__).parent
ROW, COLUMN = np.mgrid[:8, :12]
COLOUR = Image.fromarray(np.dstack([ROW * 9 + 90, COLUMN * 8 + 60, 200 - ROW * 6 - COLUMN * 5]).astype("u1"))
CLEAR = Image.merge("RGBA", [*COLOUR.split(), Image.fromarray((COLUMN * 23).astype("u1"))])
DEEP = Image.fromarray((ROW * 8000 + COLUMN * 800).astype("u2"))


def save(name: str, picture: Image.Image, **options: Any) -> None:
    picture.save(HERE / "files" / name, **options)


def viewed(path: Path) -> Any:
    picture = ImageOps.exif_transpose(Image.open(path))
    if picture.mode == "I;16":
        picture = Image.fromarray((np.asarray(picture) / 257).round().astype("u1"))
    white = Image.new("RGBA", picture.size, "white")
    return np.asarray(Image.alpha_composite(white, picture.convert("RGBA")).convert("RGB"))


def pictures() -> None:
    for extension in ["png", "jpg", "bmp", "tif", "webp"]:
        save(f"colour.{extension}", COLOUR, lossless=True, subsampling=0)
        save(f"grey.{extension}", COLOUR.convert("L"), lossless=True)
    for extension in ["png", "tif", "webp"]:
        save(f"alpha.{extension}", CLEAR, lossless=True)
    for extension in ["png", "bmp"]:
        save(f"palette.{extension}", COLOUR.quantize(16))
        save(f"bits.{extension}", COLOUR.convert("1"))
    for extension in ["png", "tif"]:
        save(f"deep.{extension}", DEEP)
    for extension in ["jpg", "tif"]:
        save(f"cmyk.{extension}", Image.merge("CMYK", CLEAR.split()))
    save("alpha-grey.png", CLEAR.convert("LA"))
    save("alpha-palette.png", COLOUR.quantize(16), transparency=3)
    save("bits.tif", COLOUR.convert("1"), compression="group4")
    save("lzw.tif", COLOUR, compression="tiff_lzw")
    save("lossy.webp", COLOUR)
    save("progressive.jpg", COLOUR, progressive=True)
    turned = [(turn, "jpg") for turn in range(2, 9)] + [(6, "png"), (6, "tif"), (6, "webp")]
    for turn, extension in turned:
        exif = Image.Exif()
        exif[0x0112] = turn
        stored = COLOUR.transpose(Image.Transpose.TRANSPOSE) if turn > 4 else COLOUR
        save(f"turn{turn}.{extension}", stored, exif=exif, lossless=True, subsampling=0)
    np.save(HERE / "viewed.npy", np.stack([viewed(path) for path in sorted((HERE / "files").iterdir())]))
    small = [COLOUR.resize((5, 3), Image.Resampling.BILINEAR), COLOUR.convert("L")]
    (HERE / "resized-then-grey.bin").write_bytes(b"".join(picture.tobytes() for picture in small))


def arrays() -> None:
    pixels, labels = (np.arange(4 * 3 * 2 * 5) * 37 % 127).reshape(4, 3, 2, 5), np.arange(4) % 2
    for code in ["u1", "i1", ">i2", "<u4", "<i8", "<f2", ">f4", "<f8"]:
        np.save(HERE / "arrays" / code.strip("<>"), pixels.astype(code))
    np.save(HERE / "arrays" / "fortran", np.asfortranarray(pixels.astype("u2")))
    np.savez_compressed(HERE / "arrays" / "pair", pixels.astype("u1"), labels)


if __name__ == "__main__":
    for folder in ["files", "arrays"]:
        (HERE / folder).mkdir(exist_ok=True)
    pictures()
    arrays()
