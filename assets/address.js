// The URL holds the whole view. Everything that a user does ends in go().
const hypercredit = (window.hypercredit ??= {});

// The functions of the clientside callbacks in dashboard/application.py.
(window.dash_clientside ??= {}).hypercredit = hypercredit;

// The server writes paths from "/", and may be mounted under HYPERCREDIT_URL_PREFIX. The href of a
// link has that prefix already. A path in a data attribute needs it from here.
const { prefix } = document.documentElement.dataset;
hypercredit.prefixed = (path) => (path.startsWith("/") ? prefix + path : path);

hypercredit.go = (target, { replace = false } = {}) => {
  const url = new URL(target, location.href);
  if (url.href === location.href) return;
  clearTimeout(hypercredit.retry);
  history[replace ? "replaceState" : "pushState"](null, "", url);
  dispatchEvent(new PopStateEvent("popstate"));
};

// An address with the values of one parameter changed.
hypercredit.withList = (name, change, address = location.href) => {
  const url = new URL(address, location.href);
  const values = change(url.searchParams.getAll(name));
  url.searchParams.delete(name);
  for (const value of values) url.searchParams.append(name, value);
  return url;
};

// A control changes the view where it stands, so the page does not scroll to the address's part again.
hypercredit.set = (name, value, options) => {
  hypercredit.adjusted = hypercredit.withList(name, () => (value === "" ? [] : [value])).href;
  hypercredit.go(hypercredit.adjusted, options);
};

// A link holds the view that it was drawn for. One clicked while a newer view is on its way, such
// as straight after typing a number, waits for that view and is then followed as it stands there.
const waiting = [];
const whenCurrent = (act) => (document.body.matches(".busy") ? waiting.push(act) : act());
hypercredit.whenCurrent = whenCurrent;
hypercredit.catchUp = () => {
  while (waiting.length && !document.body.matches(".busy")) waiting.shift()();
};

// Follow the data-click around an element, with the value that was clicked or picked.
hypercredit.follow = (element, value) => {
  const holder = element?.closest("[data-click]");
  if (!holder || value === undefined || value === null) return;
  whenCurrent(() => {
    // A point of another kind than the chart's others, such as a firm among lenders, has its own address.
    if (value.href) return hypercredit.go(hypercredit.prefixed(value.href));
    const { href, parameter, toggle } = JSON.parse(holder.dataset.click);
    const toggled = (values) => (values.includes(value) ? values.filter((one) => one !== value) : [...values, value]);
    hypercredit.go(hypercredit.withList(parameter, toggle ? toggled : () => [value], hypercredit.prefixed(href)));
  });
};

// Follow what was picked in a search box, and empty the box.
hypercredit.followPick = (value, id) => {
  if (typeof value === "string") hypercredit.follow(document.getElementById(id.search), value);
  return [];
};

// From the address bar, so that quick steps add up.
hypercredit.stepMonth = (by) => {
  const list = document.querySelector("#field-month select");
  if (!list) return;
  const months = [...list.options].map((option) => option.value);
  const asked = months.indexOf(new URLSearchParams(location.search).get("month"));
  const month = months[(asked < 0 ? list.selectedIndex : asked) + by];
  if (month) hypercredit.set("month", (list.value = month));
};

addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (link?.host !== location.host || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const step = { "previous-month": -1, "next-month": 1 }[link.id];
  if (step) hypercredit.stepMonth(step);
  else if (link.hash) document.getElementById(link.hash.slice(1))?.focus();
  else if (document.body.matches(".busy") && !document.body.dataset.offline) {
    const area = link.closest("[id]").id;
    const alike = () => [...document.querySelectorAll(`#${CSS.escape(area)} a, a#${CSS.escape(area)}`)];
    // A link's words can hold a number that is about to change, as in "Find the worst 5".
    const [words, place] = [link.textContent, alike().indexOf(link)];
    const similar = (one) => one?.textContent.replace(/\d+/g, "") === words.replace(/\d+/g, "");
    whenCurrent(() => (alike().find((one) => one.textContent === words) ?? [alike()[place]].find(similar))?.click());
  } else if (link.id === "mask") {
    sessionStorage.removeItem("hypercredit.mask");
    return;
  } else if (link.hasAttribute("download")) hypercredit.download(link.href);
  else if (link.target) return;
  else hypercredit.go(link.href);
  event.preventDefault();
});

// Once names are hidden, only the switch shows them again in this tab: never the back button.
const keepMasked = (event) => {
  if (new URLSearchParams(location.search).get("mask") === "1") sessionStorage.setItem("hypercredit.mask", "1");
  else if (sessionStorage.getItem("hypercredit.mask")) {
    event?.stopImmediatePropagation();
    document.documentElement.hidden = true;
    const view = location.pathname.slice(prefix.length) + location.search;
    location.replace(`${prefix}/switch-mask?${new URLSearchParams({ view })}`);
  }
};
addEventListener("popstate", keepMasked);
addEventListener("pageshow", (event) => event.persisted && keepMasked());
keepMasked();

// A link without a theme or a language opens in the user's last ones, or else the system's.
{
  const offered = document.documentElement.dataset.languages.split(" ");
  const spoken = navigator.languages.flatMap((tag) => [tag.replace("-", "_"), tag.split("-")[0]]);
  const system = {
    theme: matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light",
    lang: spoken.find((code) => offered.includes(code)) ?? "en",
  };
  const url = new URL(location.href);
  for (const [name, usual] of [["theme", "light"], ["lang", "en"]]) {
    const wanted = localStorage.getItem(`hypercredit.${name}`) ?? system[name];
    if (!url.searchParams.has(name) && wanted !== usual) url.searchParams.set(name, wanted);
  }
  history.replaceState(null, "", url);
  document.documentElement.dataset.theme = url.searchParams.get("theme") ?? "light";
}
