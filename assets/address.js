// The URL holds the whole view. Everything that a user does ends in go().
const hypercredit = (window.hypercredit ??= {});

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

hypercredit.set = (name, value, options) =>
  hypercredit.go(hypercredit.withList(name, () => (value === "" ? [] : [value])), options);

// Follow the data-click around an element, with the value that was clicked or picked.
hypercredit.follow = (element, value) => {
  const described = element?.closest("[data-click]")?.dataset.click;
  if (!described || value === undefined || value === null) return;
  const { href, parameter, toggle } = JSON.parse(described);
  // A toggle starts from the address bar, since it may come before the last one's page has arrived.
  const toggled = (values) => (values.includes(value) ? values.filter((one) => one !== value) : [...values, value]);
  hypercredit.go(toggle ? hypercredit.withList(parameter, toggled) : hypercredit.withList(parameter, () => [value], href));
};

addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (!link || link.target || link.hasAttribute("download") || link.origin !== location.origin) return;
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (link.hash) document.getElementById(link.hash.slice(1))?.focus();
  else hypercredit.go(link.href);
});

// A link without a theme or a language opens in the user's last ones, or else the system's.
{
  const system = {
    theme: matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light",
    lang: navigator.language.startsWith("es") ? "es" : "en",
  };
  const url = new URL(location.href);
  for (const [name, usual] of [["theme", "light"], ["lang", "en"]]) {
    const wanted = localStorage.getItem(name) ?? system[name];
    if (!url.searchParams.has(name) && wanted !== usual) url.searchParams.set(name, wanted);
  }
  history.replaceState(null, "", url);
  document.documentElement.dataset.theme = url.searchParams.get("theme") ?? "light";
}
