"""Rewrites the command line's advice for Python, where `--time-limit` is `time_limit`."""

import re

# The options that a message may name with a value, each with the values that can follow it.
VALUES = {
    "engine": "spin|native|agents",
    "model": "des|lvt",
    "search": "dfs|bitstate|swarm|bfs",
    "steps": "rows|alternatives",
    "dates": "dmy|mdy",
    "rows": "jobs|machines",
    "format": "flowshop|jobshop|openshop|hybrid|fjsp",
    "time-unit": "s|min|h",
    "column": r"[\w.]+=\w*",
    "sheet": r"\w+=\w*",
}
OTHERS = (
    "items|orders|objective|time-limit|memory-limit|node-limit|threads|seed|start-from|replan|plain|max-depth|keep"
    "|begins|time-zone|lot-size|buffer|instance|vary|slurm|tasks|sbatch-arg"
)
WITH_VALUE = [(name, re.compile(rf"(?<![\w-])--{name} ({values})(?![\w=])")) for name, values in VALUES.items()]
ALONE = re.compile(rf"(?<![\w-])--({'|'.join(VALUES)}|{OTHERS})(?![\w=-])")
SHORT_DEPTH = re.compile(r"(?<=aise )-m\b")


def for_python(text: str) -> str:
    """The text with keywords in place of flags."""
    for name, pattern in WITH_VALUE:
        text = pattern.sub(rf'{name.replace("-", "_")}="\1"', text)
    text = ALONE.sub(lambda found: found[1].replace("-", "_"), text)
    return SHORT_DEPTH.sub("max_depth", text)
