"""What needs more than Python itself: pandas, matplotlib or a notebook."""

import html
import importlib
from typing import Any

# In pixels: the answer, the floor and the top of the chart. The rest scrolls.
FRAME_HEIGHT = 800


def extra(module: str) -> Any:
    """Imports a module of an optional package, or tells how to get it."""
    package = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ImportError as error:
        message = f"this needs {package}, which the extra flowspin[{package}] brings: pip install {package}"
        raise ImportError(message, name=package) from error


def inline(page: str) -> str:
    """A report in a frame, which keeps its styles and scripts apart from the notebook's."""
    # Without a base of its own, a link within the report would load the notebook into the frame.
    page = page.replace("<head>", '<head><base href="about:srcdoc">', 1)
    look = f'title="flowspin report" style="width: 100%; height: {FRAME_HEIGHT}px; border: 0"'
    return f'<iframe {look} sandbox="allow-scripts" srcdoc="{html.escape(page)}"></iframe>'
