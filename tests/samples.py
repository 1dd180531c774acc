"""The files from which the samples of stored formats were made. They must not change."""

from pathlib import Path

SOURCES = {
    "kinds.pop": "\n".join(
        [
            'list(-255, 1.5, "é\\n", %aGk=%, $α, <http://example.org/s>, #far, sin!(1))',
            "lambda[$x{sts:type -> setname1:R}, $y -> $x * $x / ($y + $x)]",
            f'list("{"long" * 30}", 1, 2)',
            "pi",
            "1 +",
            *(f"sin($x) + {number}" for number in range(9)),
        ]
    ),
    "twice.ocd": """<CD xmlns="http://www.openmath.org/OpenMathCD">
        <CDName>twice</CDName><CDComment>A sample.</CDComment><Description>Doubling.</Description>
        <CDDefinition><Name>double</Name><Role>application</Role>
        <Description>Twice a number.</Description><CMP>It adds.</CMP>
        <FMP><OMOBJ><OMS cd="twice" name="double"/></OMOBJ></FMP>
        <Example><OMOBJ><OME><OMS cd="twice" name="double"/>
        <OMFOREIGN encoding="text/plain">2x</OMFOREIGN></OME></OMOBJ></Example>
        </CDDefinition></CD>""",
}


def write_sources():
    """Write them into a new folder of the working directory, and return its name."""
    Path("sources").mkdir()
    for name, text in SOURCES.items():
        Path("sources", name).write_bytes(text.encode())
    return "sources"
