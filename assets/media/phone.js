// The server draws charts for a phone when this cookie says so. The width is that of phone.css.
{
  const narrow = matchMedia("screen and (max-width: 640px)");
  // Said again before each view, since another window of this browser may have another width.
  const say = () => {
    const life = narrow.matches ? "" : "; max-age=0";
    document.cookie = `hypercredit.narrow=1; path=${hypercredit.prefixed("/")}; samesite=lax${life}`;
  };
  say();
  addEventListener("popstate", say);
  addEventListener("focus", say);
  narrow.addEventListener("change", () => {
    if (matchMedia("print").matches) return;
    say();
    if (hypercredit.status) dash_clientside.set_props("attempt", { data: [1, Date.now()] });
  });
}
