// Saves a table or a briefing. Left to itself, a browser would say only "Failed", and not why.
{
  const forget = () => document.getElementById("download-problem")?.remove();
  addEventListener("pointerdown", forget);
  addEventListener("popstate", forget);

  const complain = (textContent) =>
    document.querySelector("main").append(
      hypercredit.element("p", { id: "download-problem", className: "notice warning", role: "alert", textContent }),
    );

  const save = async (response) => {
    const [, download] = response.headers.get("Content-Disposition").match(/filename="?([^";]+)/);
    const href = URL.createObjectURL(await response.blob());
    hypercredit.element("a", { href, download }).click();
    // The browser reads the file after the click, and may first ask where to put it.
    setTimeout(() => URL.revokeObjectURL(href), 600_000);
  };

  hypercredit.download = async (url) => {
    forget();
    document.body.classList.add("saving");
    try {
      const response = await fetch(url, hypercredit.briefingRequest(url));
      const kind = response.headers.get("Content-Type");
      if (response.ok) await save(response);
      else if (response.status === 401) location.reload();
      else if (kind.startsWith("text/plain")) complain(await response.text());
      else complain((await response.json()).error);
    } catch {
      complain(hypercredit.status.offline);
    } finally {
      document.body.classList.remove("saving");
    }
  };
}
