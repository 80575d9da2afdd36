// A click on one of Streamlit's buttons waits until the script has the settings on screen.
// Otherwise a value typed just before it would be missing from the download or the draw.

const BUTTONS = ".stMain :is(.stButton, .stDownloadButton) button";
const SCRIPT_IDLE = '[data-test-script-state="notRunning"]';
const LOOK_MS = 40;

export function holdEarlyClicks(isBehind) {
  let waiting;
  const hold = (event) => {
    const button = event.target.closest?.(BUTTONS);
    if (!button || !isBehind()) return;
    event.stopPropagation();
    clearInterval(waiting);
    waiting = setInterval(() => {
      if (isBehind() || !document.querySelector(SCRIPT_IDLE)) return;
      clearInterval(waiting);
      if (button.isConnected) button.click();
    }, LOOK_MS);
  };
  addEventListener("click", hold, { capture: true });
}
