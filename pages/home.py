import streamlit as st

from samplescope.sitemap import PAGES

WAYS_IN = {
    "Just curious?": (
        "Drag a slider and see why a survey can be wrong on average, however many it asks.",
        {"bias": "See what bias is", "models": "See a model repair it"},
    ),
    "Teaching?": (
        "Each topic has questions to predict and try. A page's address holds its settings, so "
        "one link puts the whole class on the same view.",
        {"simulate": "Watch samples pile up", "allocation": "Split a sample in two"},
    ),
    "Planning a survey?": (
        "Go from strata and a budget to a drawn sample, then from its answers to estimates with "
        "margins of error.",
        {"planner": "Plan a sample", "survey": "Estimate from your file"},
    ),
}
MORE_QUESTIONS = {
    "clusters": "Ratio or expansion, when clusters differ in size?",
    "subpopulations": "What can the same sample say about a part?",
    "imputation": "How much precision did the missing values cost?",
    "hidden-share": "What is the corrected “at least one” share in my data?",
}


def links(labels: dict[str, str]) -> None:
    for address, label in labels.items():
        place = PAGES[address]
        st.page_link(place.script, label=label, icon=f":material/{place.icon}:")


st.title("SampleScope", anchor=False)
st.markdown(
    "A survey asks a few and speaks for many. SampleScope shows **how wrong it can be, why, and "
    "what to do about it**. Every page opens on a worked example. A file that you load stays in "
    "this server's memory, for your visit only."
)
for column, (who, (what, pages)) in zip(st.columns(3, border=True), WAYS_IN.items(), strict=True):
    with column:
        st.header(who, anchor=False)
        st.markdown(what)
        links(pages)
st.header("More questions to ask of a sample", anchor=False)
links(MORE_QUESTIONS)
