from django.http import FileResponse, Http404

from fdss.accounts.access import Request
from fdss.display.downloads import download
from fdss.series.access import cycle_for
from fdss.workbench.exports import LAYOUTS


def export(request: Request, cycle_id: int, layout: str, kind: str) -> FileResponse:
    cycle = cycle_for(request.user, cycle_id)
    if layout not in LAYOUTS:
        raise Http404
    return download(LAYOUTS[layout](cycle), name=f"{cycle} {layout}", kind=kind)
