// The keys of the header's search box: / to get there, arrows and Enter to choose, Escape to leave.
{
  const box = () => document.querySelector("#finder input");
  const matches = () => [...document.querySelectorAll("#finder-matches a")];

  // The matches on show may be those of an earlier keystroke, so Enter waits for the right ones.
  let entered = false;
  const followFirst = () => {
    const list = document.querySelector("#finder-matches > div");
    if (!entered || !list || JSON.parse(list.dataset.length) !== [...box().value].length) return;
    entered = false;
    matches()[0]?.click();
  };
  const arrivals = new MutationObserver(followFirst);

  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing || !box()) return;
    if (!event.target.closest?.("#finder")) {
      if (event.key !== "/" || event.target.closest?.("input, select, textarea")) return;
      box().focus();
      box().select();
    } else if (event.key === "Escape") document.getElementById("main").focus({ preventScroll: true });
    else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      const stops = [box(), ...matches()];
      stops.at((stops.indexOf(event.target) + (event.key === "ArrowDown" ? 1 : -1)) % stops.length).focus();
    } else if (event.key === "Enter" && event.target === box()) {
      entered = true;
      arrivals.observe(document.getElementById("finder-matches"), { subtree: true, childList: true, attributes: true });
      followFirst();
      return;
    } else {
      entered = false;
      // Typing on from a match goes into the box.
      if (event.key.length === 1 || event.key === "Backspace") box().focus();
      return;
    }
    event.preventDefault();
  });

  // Safari does not focus a link that is pressed, which would close the list before the click.
  addEventListener("mousedown", (event) => event.target.closest("#finder-matches") && event.preventDefault());
  addEventListener("click", (event) => event.target.closest("#finder-matches a") && document.getElementById("main").focus({ preventScroll: true }));
}
