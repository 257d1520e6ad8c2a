"""Draws a sketch of a graph as discs and lines. Lengths are in units of the layout's square."""

from __future__ import annotations

import math
import numbers
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from graphscope.api.pictures import layout
from graphscope.api.pictures.canvas import BLUE, GREY, VERBATIM, caption
from graphscope.engine.lookups.numbers import Floats, is_drawable
from graphscope.engine.lookups.sketch import Dot, Sketch
from graphscope.support.arrays import Ints

SIZE = (8.5, 7.5)  # inches
_ALL_NAMED = 100  # vertices; of more, only the most prominent are
_MOST_NAMED = 15
_ALWAYS_NAMED = 5  # even if that covers a disc
_ROOMY = 1.1  # lines of text; a disc of a greater radius may have its name across it
_LINKS_PER_GROUP = 3  # most groups touch most others, and all those lines would show nothing
_MOST_ARROWS = 2000
_IN_LEGEND = 12
_WIDE_RANGE = 100
_FONT = 8  # points
_BACKING = {"boxstyle": "round,pad=0.12", "fc": "white", "ec": "none", "alpha": 0.75}


@dataclass(frozen=True)
class Style:
    title: str
    is_directed: bool
    has_labels: bool  # several of them, so that an id alone may not tell which vertex it is
    color: str | None  # what it shows
    is_categorical: bool
    size: str | None
    names: bool | None  # for all dots, for none, or for those that matter


def draw(axes: Any, sketch: Sketch, style: Style) -> None:
    from matplotlib.collections import EllipseCollection
    from matplotlib.colors import to_rgba_array

    are_groups = sketch.groups is not None
    links = _strongest(sketch.links, len(sketch.dots)) if are_groups else sketch.links
    radii = _radii(sketch)
    places = layout.positions(len(sketch.dots), links[links[:, 0] != links[:, 1], :2])
    places = layout.separated(places, radii * 1.15 + (0.022 if are_groups else 0.003))
    _draw_links(axes, links, places, radii, style.is_directed and not are_groups, are_groups)
    shades = to_rgba_array(_colors(axes, sketch, style))
    discs = EllipseCollection(
        2 * radii,
        2 * radii,
        np.zeros(len(radii)),
        units="xy",
        offsets=places,
        offset_transform=axes.transData,
        facecolors=shades,
        edgecolors="white",
        linewidths=0.5,
        zorder=2,
    )
    axes.add_collection(discs, autolim=False)
    low = (places - radii[:, None]).min(axis=0, initial=0.3) - 0.06
    high = (places + radii[:, None]).max(axis=0, initial=0.7) + 0.06
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.set_axis_off()
    notes = [f"area: {style.size}"] if style.size else []
    if are_groups and style.names is not False:
        notes.append(f"text: {'group' if style.is_categorical else 'chief hub'} (vertices)")
    if len(links) < len(sketch.links):
        notes.append(f"lines: each group's {_LINKS_PER_GROUP} strongest ties")
    title = "\n".join(filter(None, [style.title, "; ".join(notes)]))
    axes.set_title(title, fontsize="medium", **VERBATIM)
    if style.names is not False:
        _draw_names(axes, sketch, style, places, radii, np.resize(shades, (len(radii), 4)))


def _strongest(links: Ints, count: int) -> Ints:
    """Those between each group and the others with which it shares the most edges."""
    between = np.zeros((count, count), np.int64)
    between[links[:, 0], links[:, 1]] = links[:, 2]
    best = np.argsort(-(between + between.T), axis=1, kind="stable")[:, :_LINKS_PER_GROUP]
    is_kept = np.zeros((count, count), np.bool_)
    np.put_along_axis(is_kept, best, True, axis=1)
    kept: Ints = links[(is_kept | is_kept.T)[links[:, 0], links[:, 1]]]
    return kept


def _numbers(dots: Sequence[Dot], role: str) -> Floats:
    """NaN where there is none to draw."""
    values = np.array([dot.values[role] for dot in dots], np.float64)
    return np.where(is_drawable(values), values, np.nan)


def _radii(sketch: Sketch) -> Floats:
    dots = sketch.dots
    usual = min(0.022, 0.15 / math.sqrt(len(dots) or 1))
    if dots and "size" in dots[0].values:
        areas = _numbers(dots, "size")
        areas = np.nan_to_num(areas - np.nanmin(areas, initial=0))
    else:
        areas = np.array([dot.members for dot in dots], np.float64)
    if not areas.any():
        return np.full(len(dots), usual)
    shares = areas / areas.max()
    if sketch.groups is None:
        largest = min(usual / math.sqrt(shares.mean()), 0.05)
    else:
        largest = min(0.33 / math.sqrt(shares.sum()), 0.14)
    radii: Floats = np.maximum(largest * np.sqrt(shares), usual / 3)
    return radii


def _draw_links(
    axes: Any, links: Ints, places: Floats, radii: Floats, is_directed: bool, are_groups: bool
) -> None:
    from matplotlib.collections import LineCollection, PolyCollection

    is_loop = links[:, 0] == links[:, 1]
    sources, targets, counts = links[~is_loop].T
    along = places[targets] - places[sources]
    along /= np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    tips = places[targets] - along * radii[targets, None]
    most = counts.max(initial=1)
    widths = 0.5 + 3.5 * counts / most if are_groups else 0.8 * np.sqrt(counts.clip(max=16))
    shade = (0.3, 0.3, 0.3, float(np.clip(9 / math.sqrt(len(links) or 1), 0.04, 0.5)))
    lines = list(np.stack([places[sources], tips], axis=1))
    turn = np.linspace(0, 2 * np.pi, 24)
    circle = np.column_stack([np.cos(turn), np.sin(turn)])
    lines += [places[at] + radii[at] * (0.8 + 0.7 * circle) for at in links[is_loop, 0]]
    widths = np.append(widths, np.full(is_loop.sum(), 0.8))
    axes.add_collection(LineCollection(lines, linewidths=widths, colors=[shade], zorder=1))
    if is_directed and len(tips) <= _MOST_ARROWS:
        length = np.clip(0.2 / math.sqrt(len(tips) or 1), 0.008, 0.02)
        bases, across = tips - along * length, along[:, ::-1] * [-0.35 * length, 0.35 * length]
        heads = list(np.stack([tips, bases + across, bases - across], axis=1))
        axes.add_collection(PolyCollection(heads, facecolors="0.4", linewidths=0, zorder=1))


def _colors(axes: Any, sketch: Sketch, style: Style) -> Any:
    """Also adds the legend or the scale."""
    dots = sketch.dots
    if style.color is None or not dots:
        return BLUE
    role = "color" if "color" in dots[0].values else "group"
    values = [dot.values[role] for dot in dots]
    are_numbers = all(
        isinstance(own, numbers.Real | Decimal | None) and not isinstance(own, bool)
        for own in values
    )
    if are_numbers and not style.is_categorical:
        return _scaled_colors(axes, _numbers(dots, role), style.color)
    return _category_colors(axes, values, [dot.members for dot in dots], style.color)


def _scaled_colors(axes: Any, values: Floats, name: str) -> Any:
    from matplotlib import cm, colormaps, colors

    known = values[~np.isnan(values)]
    if len(known) < len(values):
        _legend(axes, [(GREY, "unreached or no value")], None, is_beside=False)
    if len(known) == 0:
        return GREY
    low, high = known.min(), known.max()
    is_heavy = low > 0 and high >= _WIDE_RANGE * low and high >= 10 * np.median(known)
    norm = (colors.LogNorm if is_heavy else colors.Normalize)(low, high)
    scale = cm.ScalarMappable(norm, colormaps["viridis"].with_extremes(bad=GREY))
    bar = axes.figure.colorbar(scale, ax=axes, shrink=0.5, aspect=25, pad=0.01)
    bar.set_label(name, **VERBATIM)
    if not is_heavy and low < high and (known == known.round()).all():
        bar.ax.locator_params(axis="y", integer=True)
    return scale.to_rgba(np.ma.masked_invalid(values))


def _category_colors(axes: Any, values: list[Any], members: list[int], name: str) -> Any:
    from matplotlib import colormaps

    sizes: Counter[Any] = Counter()
    for value, count in zip(values, members, strict=True):
        sizes[value if value == value else None] += count
    missing = sizes.pop(None, 0)
    # Strong shades first, then light ones, and no grey, which is for the rest.
    shades = [*range(0, 14, 2), 16, 18, *range(1, 14, 2), 17, 19]
    palette = map(colormaps["tab20"], shades)
    chosen: dict[Any, Any] = dict(
        zip((value for value, _ in sizes.most_common()), palette, strict=False)
    )
    entries = [(chosen[v], f"{caption(v)} ({n:,})") for v, n in sizes.most_common(_IN_LEGEND)]
    if len(sizes) > _IN_LEGEND:
        entries.append(("none", f"and {len(sizes) - _IN_LEGEND:,} more"))
    if missing:
        entries.append((GREY, f"no value ({missing:,})"))
    _legend(axes, entries, name, is_beside=True)
    return [chosen.get(value, GREY) for value in values]


def _legend(axes: Any, entries: list[tuple[Any, str]], title: str | None, is_beside: bool) -> None:
    from matplotlib.lines import Line2D

    handles = [Line2D([], [], ls="", marker="o", color=color) for color, _ in entries]
    place = {"loc": "upper left", "bbox_to_anchor": (1, 1) if is_beside else (0, 0)}
    # The texts come afterwards, as matplotlib would drop one that starts with an underscore.
    legend = axes.legend(handles, ["-"] * len(handles), frameon=False, fontsize="small", **place)
    legend.set_title(title)
    legend.get_title().set(**VERBATIM)
    for text, (_, words) in zip(legend.get_texts(), entries, strict=True):
        text.set(text=words, **VERBATIM)


def _draw_names(
    axes: Any, sketch: Sketch, style: Style, places: Floats, radii: Floats, shades: Floats
) -> None:
    """The most prominent dots choose first. Unless all were asked for, none covers another."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font = FontProperties(size=_FONT)
    dots, are_groups = sketch.dots, sketch.groups is not None
    ranks = [(-radius, -dot.degree) for radius, dot in zip(radii.tolist(), dots, strict=True)]
    order = sorted(range(len(dots)), key=ranks.__getitem__)
    if not (style.names or len(dots) <= _ALL_NAMED):
        order = [at for at in order if ranks[at] < ranks[order[_MOST_NAMED]]]
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    points = axes.get_position(original=True).size * axes.figure.figure.get_size_inches() * 72
    line = _FONT * max((right - left) / points[0], (top - bottom) / points[1])
    taken: list[tuple[Floats, Floats]] = []
    for at in order:
        lines = _name(dots[at], style, are_groups)
        width = max(
            text_to_path.get_text_width_height_descent(own, font, False)[0] for own in lines
        )
        half = np.array([width / _FONT + 0.3, 1.1 * len(lines)]) * line / 2
        look: dict[str, Any] = {
            "color": "white" if shades[at, :3] @ [0.3, 0.6, 0.1] < 0.52 else "black"
        }
        # Text may shrink a little to fit into its disc.
        if (scale := min(1, 1.1 * radii[at] / np.hypot(*half))) >= (0.7 if are_groups else 0.85):
            spot, size = places[at], _FONT * scale
        else:
            spots = _beside(at, sketch.links, places, half, radii[at] + 0.15 * line)
            if not are_groups and radii[at] > _ROOMY * line:
                spots.insert(0, places[at])
            free = [s for s in spots if all((abs(s - p) > half + h).any() for p, h in taken)]
            clear = [s for s in free if _is_plainly_of(at, s, half, places, radii)]
            may_cover = style.names or (not are_groups and len(taken) < _ALWAYS_NAMED)
            if not (spots := clear or free * may_cover or spots * bool(style.names)):
                continue
            spot, size = spots[0], _FONT
            if (spot == places[at]).all():
                look["bbox"] = _BACKING | {"fc": shades[at], "alpha": 1}
            else:
                look = {"bbox": _BACKING}
        taken.append((spot, half))
        axes.text(*spot, "\n".join(lines), ha="center", va="center", size=size, **look, **VERBATIM)


def _is_plainly_of(at: int, spot: Floats, half: Floats, places: Floats, radii: Floats) -> bool:
    """Whether a name there is nearest to its own disc, and at most grazes the others."""
    gaps = np.hypot(*np.maximum(abs(spot - places) - half, 0).T) - radii
    return bool(gaps.argmin() == at and (np.delete(gaps, at) > -1.5 * half[1]).all())


def _beside(at: int, links: Ints, places: Floats, half: Floats, radius: float) -> list[Floats]:
    """Spots at a dot's four sides, with the furthest from its lines first, then at its corners."""
    others = np.append(links[links[:, 0] == at, 1], links[links[:, 1] == at, 0])
    along = places[others] - places[at]
    along /= np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    sides = np.array([[0, -1], [0, 1], [1, 0], [-1, 0]])
    order = np.argsort((sides @ along.T).max(axis=1, initial=0.5), kind="stable")
    corners = np.array([[1, 1], [-1, 1], [1, -1], [-1, -1]]) * (half + radius / math.sqrt(2))
    return list(places[at] + np.vstack([sides[order] * (half + radius), corners]))


def _name(dot: Dot, style: Style, is_group: bool) -> list[str]:
    if is_group and style.is_categorical:
        names = [dot.values["group"]]
    elif dot.values.get("name") is not None:
        names = [dot.values["name"]]
    else:
        names = [dot.label, dot.id] if style.has_labels else [dot.id]
    return [*map(caption, names), *[f"({dot.members:,})"] * is_group]
