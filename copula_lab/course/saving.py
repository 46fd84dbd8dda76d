"""Keep a notebook readable after it has been run and saved."""

from typing import Any

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def keep_still_pictures(model: dict[str, Any], **_: Any) -> None:
    """Jupyter pre-save hook: store an explorer as its picture and sentence.

    A widget lives only as long as its kernel. If the file kept the reference to it, the next visit would
    show "Error displaying widget" in place of the picture.
    """
    notebook = model.get("content")
    if model.get("type") != "notebook" or not isinstance(notebook, dict):
        return
    if "widgets" in notebook.get("metadata", {}):
        return  # the user has chosen to store the widgets themselves
    for cell in notebook.get("cells", []):
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if "image/png" in data or "text/html" in data:
                data.pop(WIDGET_VIEW, None)
