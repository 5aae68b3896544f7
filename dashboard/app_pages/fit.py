"""Choose settings, and watch the fit."""

from dataclasses import replace

import streamlit as st

from rbsbm.analysis.agreement import class_agreement, compare_runs
from rbsbm.analysis.communities import fit_notes
from rbsbm.analysis.wording import listed_names
from rbsbm.figures import checks, fitting
from rbsbm.phrases import counted
from rbsbm.run import Run
from ui import page, session, settings_form, show, sidebar, text
from ui.fits import Curves, Fit
from ui.jobs import Job

page.header("Fit", "Find the communities. The settings as they stand suit most networks.")
workspace = session.workspace()


def curves(history: Curves, sizes: list[int]) -> None:
    figures = {"bound": fitting.bound_curve(history.bounds[:])}
    if history.nmis:
        figures["nmi"] = fitting.nmi_curve(history.nmis[:])
    show.side_by_side(**figures, sizes=fitting.size_bars(sizes))


@st.fragment(run_every=sidebar.REFRESH_SECONDS)
def watch(job: Job, history: Curves) -> None:
    st.progress(min(job.progress.fraction, 1.0), sidebar.stage(job))
    if history.bounds:
        curves(history, history.sizes)
    if history.by_k:
        show.figure(fitting.k_curve(history.by_k), "k-live", on_pick=lambda k: None)


def who_moved(fit: Fit, run: Run, fuller: Fit) -> None:
    earlier = workspace.run(fuller)
    comparison = compare_runs(run, earlier)
    names = listed_names(name for name in fit.request.without if name not in fuller.request.without)
    moved = counted(len(comparison.moved), "node") if len(comparison.moved) else "no node"
    text.paragraph(f"Refitted without {names}, {moved} moved, compared with Fit {fuller.number}.", "strong")
    if len(comparison.moved):
        show.figure(checks.moved_table(run, earlier, comparison, f"In Fit {fuller.number}"), "moved")


def result(fit: Fit, run: Run) -> None:
    found = "1 community" if run.k == 1 else f"{run.k} communities"
    with st.container(horizontal=True, vertical_alignment="center"):
        text.heading(f"{found} among {run.network.n_nodes:,} nodes")
        page.explore_button("Explore them")
    if fuller := workspace.fuller_fit(fit):
        who_moved(fit, run, fuller)
    curves(fit.curves, run.sizes.tolist())
    agreement = class_agreement(run)
    match = (
        [f"The match with the known classes is {agreement.nmi:.2f} (NMI: 1 is perfect)."] if agreement else []
    )
    text.bullets(match + fit_notes(run))
    scan = workspace.fits.get(fit.request.with_k("auto").key(fit.fingerprint))
    if scan and scan.curves.by_k:
        figure = fitting.k_curve(scan.curves.by_k, run.k)
        show.figure(
            replace(figure, caption=f"{figure.caption} Click a point to fit that many."),
            "k",
            stay=["k"],
            on_pick=lambda k: session.workspace().start_fit(
                fit.request.with_k("auto" if int(k) == scan.k else int(k))
            ),
        )


request = settings_form.draw(workspace.request, repr(workspace.dataset))
with st.container(horizontal=True, vertical_alignment="center"):
    if st.button("Fit", type="primary", icon=":material/play_arrow:", disabled=workspace.busy):
        workspace.start_fit(request)
        st.rerun()
    if workspace.busy:
        st.button("Cancel", on_click=workspace.cancel)
    elif request.without:
        st.button(
            "Fit with all covariates again", on_click=workspace.start_fit, args=[replace(request, without=[])]
        )

job, shown = workspace.job, session.shown()
with st.container():
    if job and job.status == "cancelled" and workspace.live is not None:
        text.notice("The fit was cancelled." + (" The earlier one is still on show." if shown else ""))
    elif shown and not session.running_job() and request.key(shown[0].fingerprint) != shown[0].key:
        text.notice("These settings differ from those of the result below. Press Fit to use them.")
if (running := session.running_job()) and workspace.live is not None:
    watch(running, workspace.live)
elif shown:
    result(*shown)
