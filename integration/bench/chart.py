"""The results as an SVG bar chart: a panel for each race, with a scale of its own."""

from html import escape

from .race import Race

WIDTH, MARGIN, LABELS, LONGEST = 720, 16, 210, 420
ROW, BAR, GAP = 22, 16, 16
GANGWAY, PEER, INK = "#1d63b8", "#aab2bd", "#1f2328"


def svg(races: list[Race]) -> str:
    shapes = [_text(MARGIN, MARGIN + BAR, "Requests a second. Longer is better; each group has its own scale.")]
    y = MARGIN + ROW + GAP
    for race in races:
        shapes.append(_text(MARGIN, y + BAR, race.title, 'font-weight="bold"'))
        y += ROW + 4
        fastest = max(result.rate for result in race.results) or 1
        for result in race.results:
            length = round(LONGEST * result.rate / fastest)
            colour = GANGWAY if result.entrant.is_gangway else PEER
            shapes += [
                _text(LABELS - 8, y + BAR - 4, result.entrant.name, 'text-anchor="end"'),
                f'<rect x="{LABELS}" y="{y}" width="{length}" height="{BAR}" fill="{colour}"/>',
                _text(LABELS + length + 6, y + BAR - 4, f"{result.rate:,.0f}"),
            ]
            y += ROW
        y += GAP
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {y}" width="{WIDTH}" role="img"'
            f' font-family="system-ui, sans-serif" font-size="13" fill="{INK}">',
            "<title>Gangway beside its peers, in requests a second</title>",
            '<rect width="100%" height="100%" fill="white"/>',
            *shapes,
            "</svg>\n",
        ]
    )


def _text(x: int, y: int, words: str, attributes: str = "") -> str:
    return f'<text x="{x}" y="{y}" {attributes}>{escape(words)}</text>'
