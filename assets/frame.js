// What surrounds a rendered page: its title and look, the busy bar, and asking again.
{
  let shown = null;
  let patience;
  // A quick answer shows no sign of waiting, which would cost two more paints of the whole page.
  const markBusy = () => {
    const { classList } = document.body;
    if (classList.toggle("busy", location.href !== shown?.href)) {
      patience ??= setTimeout(() => classList.add("slow"), 300);
    } else {
      clearTimeout(patience);
      patience = null;
      classList.remove("slow");
    }
  };

  addEventListener("popstate", () => {
    clearTimeout(hypercredit.retry);
    markBusy();
  });

  hypercredit.rendered = (status) => {
    hypercredit.status = status;
    const root = document.documentElement;
    document.title = status.title;
    // Setting either, even to the same value, restyles the whole document.
    if (root.lang !== status.language) root.lang = status.language;
    if (root.dataset.theme !== status.theme) root.dataset.theme = status.theme;
    root.classList.toggle("present", status.present);
    localStorage.setItem("theme", status.theme);
    localStorage.setItem("lang", status.language);
    if (shown && location.pathname !== shown.pathname) scrollTo(0, 0);
    shown = new URL(status.url);
    markBusy();
    requestAnimationFrame(() => setTimeout(hypercredit.catchUp));
    document.body.classList.toggle("unfinished", status.again > 0);
    delete document.body.dataset.offline;
    if (status.again) {
      // The count restarts with each view, and Dash ignores a value that has not changed.
      const ask = () => dash_clientside.set_props("attempt", { data: [status.again, Date.now()] });
      hypercredit.retry = setTimeout(ask, 200);
    }
  };

  // Dash would fetch Plotly only once a page has arrived. This overlaps it with the first request.
  let plotly;
  const loadPlotly = () =>
    new Promise((done) =>
      document.head.append(hypercredit.element("script", { src: window._dashPlotlyJSURL, onload: done, onerror: done })),
    );

  // Dash only logs a failed request, which would leave old figures under a new address.
  const plainFetch = window.fetch;
  window.fetch = async (resource, options) => {
    if (!String(resource).includes("_dash-update-component")) return plainFetch(resource, options);
    const fail = () => {
      document.body.dataset.offline = hypercredit.status?.offline ?? "The server did not answer.";
    };
    try {
      const [response] = await Promise.all([plainFetch(resource, options), (plotly ??= loadPlotly())]);
      if (response.status === 401) location.reload();
      else if (!response.ok) fail();
      return response;
    } catch (error) {
      fail();
      throw error;
    }
  };

  const closeMenus = (but) => {
    for (const menu of document.querySelectorAll("header details")) if (menu !== but) menu.open = false;
  };
  addEventListener("pointerdown", (event) => closeMenus(event.target.closest("details")));

  addEventListener("keydown", (event) => {
    if (event.key === "Escape") closeMenus();
    if (event.target.closest("input:not([type=range]), select") || event.ctrlKey || event.metaKey) return;
    // Page Up and Page Down are what a presenter's remote sends.
    const step = { "[": -1, "]": 1, ...(hypercredit.status?.present && { PageUp: -1, PageDown: 1 }) }[event.key];
    if (!step) return;
    event.preventDefault();
    hypercredit.stepMonth(step);
  });
}
