"""One figure or table of a report, as an object for a notebook."""

import base64
import hashlib
import io
import os
import pathlib
import re
import struct
import tempfile
import warnings
import zlib
from typing import TYPE_CHECKING, Any, Mapping, Optional, Sequence, Union

from . import _core
from ._arguments import Path
from ._dict_suite import suite_text
from ._errors import InputError
from ._studies import report

if TYPE_CHECKING:
    import pandas

Results = Union[Path, Sequence[Path]]

_FORMATS = ("svg", "pdf", "png")
_NAME = "exhibit"
_LAYOUT = "layout.toml"
# Keywords that are flags of `qdlab report`, and not keys of a block.
_FLAGS = ("reference", "tune", "encoding", "trust")
_PLACE = re.compile(re.escape(_LAYOUT) + r":\d+: ")
_PNG_END = b"\0\0\0\0IEND\xaeB`\x82"
# The columns of a report's CSV files that hold labels, of which "1" and "NA" are text too.
_LABELS = ("study", "problem", "method", "baseline", "title", "series", "leaders", "message")


class Figure:
    """A figure that `figure` has drawn. A notebook shows it.

    `data` is a DataFrame of its points, with the columns panel, title, series, x, y, low and high.
    A figure too tall for a page has several `pages`, and then also a column `page`.
    """

    def __init__(self, data: "pandas.DataFrame", pages: list[dict[str, bytes]]) -> None:
        self.data = data
        self._pages = pages

    @property
    def pages(self) -> int:
        return len(self._pages)

    def save(self, path: Path, *, force: bool = False) -> None:
        """Writes the figure as SVG, PDF or PNG, by the path's ending. A second page is NAME-2.

        It replaces only a figure that it saved and that nobody has edited, unless `force` is set.
        """
        first = pathlib.Path(path)
        form = first.suffix[1:].lower()
        if form not in _FORMATS:
            raise InputError(f"{first} must end in .svg, .pdf or .png")
        if form not in self._pages[0]:
            raise InputError(f"the figure was not drawn as {form}: it needs gnuplot, and that "
                             "format in the style's 'formats'")
        names = [os.fsencode(_page_name(first.stem, k) + first.suffix) for k in range(self.pages)]
        images = [_stamped(page[form], form) for page in self._pages]
        try:
            _core.write_outputs(os.fsencode(first.parent), names, images,
                                lambda old: _is_stamped(old, form), bool(force))
        except InputError as error:
            raise InputError(str(error).replace("--force", "force=True")) from None

    def __repr__(self) -> str:
        return f"<qdlab.Figure with {len(self.data)} points>"

    def _repr_svg_(self) -> Optional[str]:
        svg = self._pages[0].get("svg")
        return svg.decode() if svg and self.pages == 1 else None

    def _repr_png_(self) -> Optional[bytes]:
        return self._pages[0].get("png") if self.pages == 1 else None

    def _repr_html_(self) -> Optional[str]:
        # As images, since the identifiers of several SVG figures within one page would clash.
        images = [base64.b64encode(page["svg"]).decode() for page in self._pages if "svg" in page]
        return "".join(f'<img src="data:image/svg+xml;base64,{image}" alt="figure"'
                       ' style="width: 100%; max-width: 48em">' for image in images) or None


def figure(results: Results, *, style: Optional[Mapping[str, Any]] = None, **keys: Any) -> Figure:
    """Draws one figure of result files. The keywords are the keys of a [[figure]] block.

        figure("out.h5", kind="profile", cost="evals").save("profile.pdf")

    `style` has the keys of [style]. The keywords reference, tune, encoding and trust are as the
    flags of `qdlab report`.
    """
    import pandas

    files = _files_of_block(results, "figure", keys, {"formats": _FORMATS, **(style or {})})
    names: list[str] = []
    while _page_name(_NAME, len(names)) + ".data.csv" in files:
        names.append(_page_name(_NAME, len(names)))
    frames = [_frame(files[name + ".data.csv"]) for name in names]
    if len(frames) > 1:
        frames = [frame.assign(page=k + 1) for k, frame in enumerate(frames)]
    pages = [{form: files[f"{name}.{form}"] for form in _FORMATS if f"{name}.{form}" in files}
             for name in names]
    return Figure(pandas.concat(frames, ignore_index=True), pages)


def table(
    results: Results, *, style: Optional[Mapping[str, Any]] = None, **keys: Any
) -> "pandas.DataFrame":
    """One table of result files, with the columns of its CSV form. The keywords are the keys of a
    [[table]] block, and otherwise as for `figure`.

        table("out.h5", kind="methods", columns=["success", "ert"])
    """
    return _frame(_files_of_block(results, "table", keys, style or {})[_NAME + ".csv"])


def _page_name(stem: str, page: int) -> str:
    return stem if page == 0 else f"{stem}-{page + 1}"


def _files_of_block(
    results: Results, block: str, keys: dict[str, Any], style: Mapping[str, Any]
) -> dict[str, bytes]:
    """The files of a report that has just this block, by name."""
    if "each" in keys:
        raise InputError(f"'each' would make several of a {block}; call it for each instead")
    flags = {name: keys.pop(name) for name in _FLAGS if name in keys}
    style, keys = ({k: v for k, v in given.items() if v is not None} for given in (style, keys))
    layout = suite_text({"style": style, block: [{**keys, "name": _NAME}]})
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        # The byte-order mark keeps `encoding`, which is for the user's files, from applying to it.
        (folder / _LAYOUT).write_text(layout, encoding="utf-8-sig")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                report(results, folder / "report", layout=folder / _LAYOUT, **flags)
            except InputError as error:
                raise InputError(_PLACE.sub("", str(error))) from None
        files = {path.name: path.read_bytes() for path in (folder / "report").glob(_NAME + "*")}
    if not files:
        raise InputError(f"the {block} selects no run")
    for warning in caught:
        warnings.warn(_PLACE.sub("", str(warning.message)), warning.category, stacklevel=3)
    return files


def _frame(csv: bytes) -> "pandas.DataFrame":
    import pandas

    def label(text: str) -> str:
        # The apostrophe is what keeps a spreadsheet from taking the text for a formula.
        return text[1:] if re.match(r"'\s*[-+=@]", text) else text

    return pandas.read_csv(io.BytesIO(csv), converters=dict.fromkeys(_LABELS, label),
                           float_precision="round_trip")


def _stamped(image: bytes, form: str) -> bytes:
    """The image with its own hash in a comment, by which `save` knows it again."""
    stamp = b"qdlab " + hashlib.sha256(image).hexdigest().encode()
    if form != "png":
        return image + (b"<!-- %s -->\n" if form == "svg" else b"%% %s\n") % stamp
    chunk = b"tEXtComment\0" + stamp
    framed = struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
    return image.removesuffix(_PNG_END) + framed + _PNG_END


def _is_stamped(path: bytes, form: str) -> bool:
    saved = pathlib.Path(os.fsdecode(path)).read_bytes() if os.path.isfile(path) else b""
    image = saved[: -len(_stamped(b"", form))] + (_PNG_END if form == "png" else b"")
    return _stamped(image, form) == saved
