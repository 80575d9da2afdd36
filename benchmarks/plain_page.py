"""The yardstick for live charts: a page's main chart with a stock slider and `st.plotly_chart`."""

import streamlit as st

from samplescope.live.charts import Chart
from samplescope.live.settings import Slider
from samplescope.views import all_views

view = all_views()[st.query_params["view"]]
control = next(each for each in view.controls if each.name == st.query_params["slider"])
assert isinstance(control, Slider)
track = control.describe(view.values())
value = st.slider(control.label, track["min"], track["max"], control.default, track["step"])
chart = view.block_named[st.query_params["chart"]](view.values(**{control.name: value}))
assert isinstance(chart, Chart)
payload = chart.payload()
st.plotly_chart({"data": payload["traces"], "layout": payload["layout"]}, key="chart")
