// Grid cells are [value, text, link]. A rank's third item is {change, mark, why, top} instead.
window.dashAgGridFunctions = {
  compareCells: (one, other, _one, _other, descending) => {
    if (one[0] === null && other[0] === null) return one[1].localeCompare(other[1]);
    // Empty cells go last in either direction.
    if (one[0] === null || other[0] === null) return (one[0] === null) !== descending ? 1 : -1;
    return one[0] - other[0];
  },
  keepSort: ({ api, source }, parameter) => {
    if (source !== "uiColumnSorted") return;
    const sorted = api.getColumnState().find((column) => column.sort);
    hypercredit.set(parameter, sorted ? `${sorted.colId}:${sorted.sort}` : "", { replace: true });
  },
  followLink: ({ event }) => event.key === "Enter" && event.target.querySelector("a")?.click(),
};

window.dashAgGridComponentFunctions = {
  Cell: ({ value: [, text, link], linkStart }) =>
    link === undefined
      ? React.createElement("span", { title: text }, text)
      : React.createElement("a", { href: hypercredit.prefixed(linkStart + link), title: text, tabIndex: -1 }, text),
  MetricHeader: ({ displayName }) => React.createElement("span", { className: "metric" }, displayName),
  Rank: ({ value: [, text, { change, mark, why, top }] }) =>
    React.createElement(
      "span",
      { className: top ? "rank top" : "rank", title: why },
      React.createElement("b", null, text),
      React.createElement("i", null, mark),
      React.createElement("small", null, change),
    ),
};
