"""RB-SBM Explorer. Start it with `rbsbm app`, or `streamlit run dashboard/app.py`."""

from pathlib import Path

import streamlit as st

from rbsbm.errors import InputError
from ui import server, session, show, sidebar, simulation, studies, text, welcome

ICON, LOGO = (str(Path(__file__).parent / "ui" / name) for name in ("icon.svg", "logo.svg"))
SECTIONS = {
    "Prepare": [("data", "Data", "upload_file"), ("fit", "Fit", "tune")],
    "Explore": [
        ("communities", "Communities", "bubble_chart"),
        ("covariates", "Covariates", "label"),
        ("columns", "Your columns", "table_chart"),
        ("nodes", "Nodes", "person_search"),
        ("network", "Network", "hub"),
        ("links", "Missing links", "add_link"),
    ],
    "Conclude": [("checks", "How sure?", "fact_check"), ("export", "Export", "download")],
}

st.set_page_config("RB-SBM Explorer", ICON, layout="wide", initial_sidebar_state=230)
st.logo(LOGO, size="large", icon_image=ICON)
pages = {
    name: st.Page(
        f"app_pages/{name}.py", title=title, icon=f":material/{icon}:", default=name == "communities"
    )
    for section in SECTIONS.values()
    for name, title, icon in section
}
menu = {title: [pages[name] for name, *_ in section] for title, section in SECTIONS.items()}
# Simulate was once a page, and may be bookmarked.
menu["Prepare"].append(
    st.Page(simulation.redirect, title="Simulate", url_path="simulate", visibility="hidden")
)
page = st.navigation(menu, expanded=True)
if (wanted := pages.get(st.session_state.pop("next_page", ""), page)).title != page.title:
    st.switch_page(wanted, query_params=st.session_state.get("url"))

try:
    show.set_up()
    session.begin()
    sidebar.draw()
    with st.container(key="banners"):  # always there, so that the page keeps its place and is not redrawn
        studies.remember()
        studies.banners()
        if page.title == "Communities":
            welcome.draw()
    page.run()
except InputError as error:
    text.notice(str(error), "error")
finally:
    server.compile_in_background()  # after the page, which it would slow down
