// What surrounds a rendered page: its title and look, the busy bar, and asking again.
{
  let shown = null;
  let slowTimer;
  // A quick answer shows no sign of waiting, which would cost two more paints of the whole page.
  const markBusy = () => {
    const { classList } = document.body;
    if (classList.toggle("busy", location.href !== shown?.href)) {
      slowTimer ??= setTimeout(() => classList.add("slow"), 300);
    } else {
      clearTimeout(slowTimer);
      slowTimer = null;
      classList.remove("slow");
    }
  };

  addEventListener("popstate", () => {
    clearTimeout(hypercredit.retry);
    followed = null;
    markBusy();
  });

  // A link can name a part of its tab. While the parts above are still filling in, it is followed
  // again, unless the reader has moved by then.
  let followed = null;
  const showPart = ({ url, part }) => {
    if (url === hypercredit.adjusted || (followed?.url === url && followed.top !== scrollY)) return;
    document.getElementById(`part-${part}`)?.scrollIntoView();
    followed = { url, top: scrollY };
  };

  hypercredit.applyStatus = (status) => {
    const before = hypercredit.status;
    hypercredit.status = status;
    const root = document.documentElement;
    document.title = status.title;
    // Setting either, even to the same value, restyles the whole document.
    if (root.lang !== status.language) root.lang = status.language;
    if (root.dataset.theme !== status.theme) root.dataset.theme = status.theme;
    root.classList.toggle("present", status.present);
    if (status.present) hypercredit.fitSlide();
    localStorage.setItem("hypercredit.theme", status.theme);
    localStorage.setItem("hypercredit.lang", status.language);
    if (before && status.path !== before.path) scrollTo(0, 0);
    if (status.part) requestAnimationFrame(() => setTimeout(() => showPart(status)));
    hypercredit.followTour(status);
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

  // Dash calls this after every callback. By itself it only logs a failure, which would leave old
  // figures under a new address.
  hypercredit.announceFailure = (_callback, { error }) => {
    // A reload leads to the sign-in page, and from there back to this view.
    if (error?.status === 401) location.reload();
    else if (error) document.body.dataset.offline = hypercredit.status?.offline ?? "The server did not answer.";
  };

  const closeMenus = (but) => {
    for (const menu of document.querySelectorAll("header details")) if (menu !== but) menu.open = false;
  };
  addEventListener("pointerdown", (event) => closeMenus(event.target.closest("details")));

  addEventListener("keydown", (event) => {
    if (event.key === "Escape") closeMenus();
    if (event.target.closest("input:not([type=range]), select") || event.ctrlKey || event.metaKey) return;
    const step = { "[": -1, "]": 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    hypercredit.stepMonth(step);
  });
}
