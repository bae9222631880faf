// The tour of dashboard/tour.py: the browser remembers that it was offered, and keys follow it.
{
  const KEY = "hypercredit.toured";
  const offer = (wanted) => document.documentElement.classList.toggle("newcomer", wanted);
  const remember = () => {
    localStorage.setItem(KEY, "1");
    offer(false);
  };
  offer(!localStorage.getItem(KEY));

  let step = null;
  hypercredit.followTour = ({ url }) => {
    const before = step;
    step = new URL(url).searchParams.get("tour");
    if (step === before) return;
    remember();
    const focus = () => document.getElementById(step ? "tour-next" : "main")?.focus({ preventScroll: true });
    if (step) scrollTo(0, 0);
    requestAnimationFrame(() => setTimeout(focus));
  };

  addEventListener("click", ({ target }) => {
    if (target.id !== "skip-tour") return;
    remember();
    document.getElementById("main").focus({ preventScroll: true });
  });
  addEventListener("keydown", ({ key, target }) => {
    if (key === "Escape" && target.closest?.("#tour")) hypercredit.set("tour", "");
  });
}
