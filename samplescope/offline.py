"""Keep Streamlit from contacting another host."""

from streamlit import net_util


def stay_offline() -> None:
    """Streamlit asks a web service for this machine's public address, and no option stops it.

    It does so when started headless on all interfaces, and when another origin connects.
    """
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
