// The meaning of a term of art, beside it while it is pointed at, focused or tapped.
{
  const MARGIN = 8;
  // A popover is drawn above everything, so no table or panel that scrolls can clip it.
  const tip = Object.assign(document.createElement("div"), { id: "meaning", popover: "manual", role: "tooltip" });
  let shown = null;
  let leaving;

  // A field's label is the term, and its box takes the focus.
  const termAt = (target) =>
    target.closest?.(".term") ?? (target.matches?.(":focus") && target.labels?.[0]?.querySelector(".term")) ?? null;

  const meaningOf = (term) => {
    const column = term.getAttribute("col-id");
    if (column) term.setAttribute("aria-description", JSON.parse(term.closest("[data-meanings]").dataset.meanings)[column]);
    return (term.closest("label")?.control ?? term).getAttribute("aria-description");
  };

  const hide = () => {
    if (shown) tip.hidePopover();
    shown = null;
  };

  const place = () => {
    if (!shown) return;
    const { clientWidth, clientHeight } = document.documentElement;
    const term = shown.getBoundingClientRect();
    if (!term.width || term.bottom < 0 || term.top > clientHeight) return hide();
    const { width, height } = tip.getBoundingClientRect();
    const below = term.bottom + height + 2 * MARGIN <= clientHeight;
    tip.style.left = `${Math.max(MARGIN, Math.min(term.left, clientWidth - width - MARGIN))}px`;
    tip.style.top = `${below ? term.bottom + MARGIN : Math.max(MARGIN, term.top - height - MARGIN)}px`;
  };

  const show = (term) => {
    clearTimeout(leaving);
    if (!tip.isConnected) document.body.append(tip);
    tip.textContent = meaningOf(term);
    if (!shown) tip.showPopover();
    shown = term;
    place();
  };

  addEventListener("pointerover", ({ target, pointerType }) => {
    if (pointerType === "touch") return;
    const term = target.closest?.(".term");
    if (term) return show(term);
    clearTimeout(leaving);
    // The delay lets the pointer cross to the explanation, for those who read it magnified.
    if (shown && target !== tip) leaving = setTimeout(hide, 200);
  });
  addEventListener("focusin", ({ target }) => (termAt(target) ? show(termAt(target)) : hide()));
  addEventListener("focusout", hide);
  addEventListener("pointerup", ({ target }) => {
    const term = target.closest?.(".term");
    if (term) show(term);
    else if (target !== tip) hide();
  });
  addEventListener(
    "keydown",
    (event) => {
      if (event.key !== "Escape" || !shown) return;
      // This press closes the explanation alone, and not the panel that holds its term.
      event.stopPropagation();
      hide();
    },
    true,
  );
  for (const change of ["input", "popstate"]) addEventListener(change, hide);
  for (const move of ["scroll", "resize"]) addEventListener(move, place, { capture: true, passive: true });
}
