"""The command that opens the viewer."""

import os
import sys
import threading
import webbrowser
from typing import Annotated

import typer


def _has_screen() -> bool:
    """Without one, Python would start a browser in the terminal."""
    return sys.platform != "linux" or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def view(
    source: Annotated[str, typer.Argument(metavar="FILE_OR_DIR", help="A model file, or the folder of a sweep.")],
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="By default, any that is free.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open a local page: drag a load, move a slider, click a variant."""
    from ..viewing.server import serve

    def announce(address: str) -> None:
        print(address, flush=True)
        print("Open that address in a browser. Ctrl-C ends the viewer.", file=sys.stderr)
        if not no_browser and _has_screen():
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    serve(source, port, announce)
