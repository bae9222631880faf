// A briefing asked for from the header is saved as soon as it is ready, and only once.
new MutationObserver(() => {
  const link = document.querySelector("a[data-autosave]");
  if (!link || !new URLSearchParams(location.search).has("save")) return;
  hypercredit.set("save", "", { replace: true });
  link.click();
}).observe(document.body, { subtree: true, childList: true, attributeFilter: ["data-autosave"] });
