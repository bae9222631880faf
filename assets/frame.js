// What surrounds a rendered page: its title and look, the busy bar, and asking again.
{
  let shown = { path: location.pathname, search: location.search };

  addEventListener("popstate", () => {
    clearTimeout(hypercredit.retry);
    if (location.pathname !== shown.path || location.search !== shown.search) {
      document.body.classList.add("busy");
    }
  });

  const rendered = (status) => {
    if (!status) return;
    hypercredit.status = status;
    const root = document.documentElement;
    document.title = status.title;
    root.lang = status.language;
    root.dataset.theme = status.theme;
    root.classList.toggle("present", status.present);
    localStorage.setItem("theme", status.theme);
    localStorage.setItem("lang", status.language);
    if (location.pathname !== shown.path) scrollTo(0, 0);
    shown = { path: location.pathname, search: location.search };
    document.body.classList.remove("busy");
    document.body.classList.toggle("unfinished", status.again > 0);
    delete document.body.dataset.offline;
    if (status.again) {
      // The count restarts with each view, and Dash ignores a value that has not changed.
      const ask = () => dash_clientside.set_props("attempt", { data: [status.again, Date.now()] });
      hypercredit.retry = setTimeout(ask, 200);
    }
  };

  const picked = () => {
    for (const { id, value } of dash_clientside.callback_context.inputs_list[0]) {
      if (value === null || value === undefined) continue;
      dash_clientside.set_props(id, { value: null });
      hypercredit.follow(document.getElementById(id.search), value);
    }
  };

  window.dash_clientside = { ...window.dash_clientside, hypercredit: { rendered, picked } };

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
    if (event.target.closest("input, select, textarea") || event.ctrlKey || event.metaKey) return;
    // Page Up and Page Down are what a presenter's remote sends.
    const remote = hypercredit.status?.present && { PageUp: "previous-month", PageDown: "next-month" };
    const link = document.getElementById({ "[": "previous-month", "]": "next-month", ...remote }[event.key]);
    if (link) {
      event.preventDefault();
      link.click();
    }
  });
}
