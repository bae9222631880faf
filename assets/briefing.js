// The author's title, mark and comments. They may be confidential, so they stay out of the address,
// and with it out of links, the history and every log: this tab keeps them, and sends them only in
// the body of the request for a file.
{
  const form = () => document.querySelector("[data-authored]");
  const draft = (key) => JSON.parse(sessionStorage.getItem(`hypercredit.briefing.${key}`) ?? "{}");

  const draw = (holder, { key, fields }) => {
    const { element } = hypercredit;
    const labels = fields.map(({ name, label, placeholder, rows }) => {
      const control = element(rows ? "textarea" : "input", { name, placeholder, dir: "auto", autocomplete: "off" });
      if (rows) control.rows = rows;
      control.value = draft(key)[name] ?? "";
      control.oninput = () =>
        sessionStorage.setItem(`hypercredit.briefing.${key}`, JSON.stringify({ ...draft(key), [name]: control.value }));
      return element("label", {}, element("span", {}, label), control);
    });
    holder.replaceChildren(...labels);
  };
  addEventListener("DOMContentLoaded", () => hypercredit.draws("authored", draw));

  hypercredit.briefingRequest = (url) => {
    if (!form() || !/\/briefing\.\w+$/.test(new URL(url, location.href).pathname)) return {};
    return { method: "POST", body: new URLSearchParams(draft(JSON.parse(form().dataset.authored).key)) };
  };

  // A briefing asked for with save= is saved as soon as it is ready, and only once.
  new MutationObserver(() => {
    const link = document.querySelector("a[data-autosave]");
    if (!link || !new URLSearchParams(location.search).has("save")) return;
    hypercredit.download(link.href);
    hypercredit.set("save", "", { replace: true });
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ["data-autosave"] });
}
