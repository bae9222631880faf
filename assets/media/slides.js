// Presentation mode: a stage of 1280 by 720 scaled to the screen, and the keys of a presenter's remote.
{
  const root = document.documentElement;
  const scale = () => root.style.setProperty("--scale", Math.min(innerWidth / 1280, innerHeight / 720));
  addEventListener("resize", () => root.matches(".present") && scale());

  // Long words get smaller type before they take the picture's room, or run off the stage.
  const fit = () => {
    const slide = document.querySelector(".slide");
    if (!slide) return;
    const crowded = () =>
      [slide, ...slide.querySelectorAll(".named, .card")].some((one) => one.scrollHeight > one.clientHeight + 1);
    for (const size of [1, 0.92, 0.84, 0.76, 0.68]) {
      slide.style.setProperty("--fit", size);
      if (!crowded()) break;
    }
  };
  hypercredit.fitSlide = () => {
    scale();
    requestAnimationFrame(() => setTimeout(fit));
  };

  // From the address bar, so that quick steps add up.
  const step = (by) => {
    const { keys, at } = JSON.parse(document.getElementById("slides").dataset.slides);
    const asked = new URLSearchParams(location.search).get("slide");
    const from = keys.includes(asked) ? keys.indexOf(asked) : at;
    const to = Math.min(keys.length - 1, Math.max(0, from + by));
    if (to !== from) hypercredit.set("slide", keys[to]);
  };

  const STEPS = { PageUp: -1, ArrowLeft: -1, ArrowUp: -1, PageDown: 1, ArrowRight: 1, ArrowDown: 1, " ": 1, Home: -Infinity, End: Infinity };
  addEventListener("keydown", (event) => {
    if (!root.matches(".present") || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Escape") {
      // With an explanation open, Escape closes only that.
      if (!document.querySelector(":popover-open")) document.getElementById("present").click();
      return;
    }
    // A control keeps its own keys, but never those of the remote.
    const own = event.key === " " ? "input, select, button, summary" : "input, select, .grid";
    const taken = !event.key.startsWith("Page") && event.target.closest(own);
    if (!STEPS[event.key] || taken || !document.getElementById("slides")) return;
    event.preventDefault();
    event.stopPropagation();
    step(event.key === " " && event.shiftKey ? -1 : STEPS[event.key]);
  }, true);

  addEventListener("click", (event) => {
    const button = event.target.closest("[data-step]");
    if (button) step(JSON.parse(button.dataset.step));
    // Of a long tab, the part being read is the one to present.
    const link = event.target.closest("#present");
    if (!link || root.matches(".present")) return;
    const read = [...document.querySelectorAll(".part")].findLast((part) => part.getBoundingClientRect().top < innerHeight / 2);
    link.href = hypercredit.withList("part", () => (read && scrollY ? [read.id.replace("part-", "")] : []), link.href);
  }, true);
}
