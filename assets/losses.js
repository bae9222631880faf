// A click on a lender of the Losses page fills a card that may be out of sight.
addEventListener("click", ({ target }) => {
  if (!target.closest?.("#page-losses :is(#capital .chart, #book-shares .chart, #losses .ag-cell a)")) return;
  setTimeout(() => hypercredit.whenCurrent(() => document.getElementById("behind")?.scrollIntoView({ block: "nearest" })));
});
