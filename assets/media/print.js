// Paper needs other charts and grids than the screen: light, as wide as the sheet, and with every row.
// A browser does not wait for anything that beforeprint starts, so the copies are made on the spot.
{
  const { element } = hypercredit;
  const CHART_WIDTH = 940;
  const onPaper = JSON.parse(document.documentElement.dataset.onPaper);

  const lightened = (figure) => {
    if (document.documentElement.dataset.theme !== "dark") return structuredClone(figure);
    const isColour = (key, value) => typeof value === "string" && (key === "shadow" || /^(#\w{6}|rgba\(.*\))$/.test(value));
    const recolour = (text) => text.replace(/#\w{6}|rgba\(\d+,\d+,\d+/g, (colour) => onPaper[colour] ?? colour);
    return JSON.parse(JSON.stringify(figure), (key, value) => (isColour(key, value) ? recolour(value) : value));
  };

  const chartCopy = (plot) => {
    const { data, layout } = lightened({ data: plot.data, layout: plot.layout });
    const [width, height] = [layout.meta?.width ?? CHART_WIDTH, plot.clientHeight];
    const sheet = document.body.appendChild(element("div"));
    const drawing = Plotly.newPlot(sheet, data, { ...layout, width, height, autosize: false }, { staticPlot: true });
    const layers = [...sheet.querySelectorAll(".main-svg")].map((layer) => layer.cloneNode(true));
    for (const layer of layers) layer.setAttribute("viewBox", `0 0 ${width} ${height}`);
    sheet.hidden = true;
    drawing.finally(() => {
      Plotly.purge(sheet);
      sheet.remove();
    });
    return element("div", { className: "on-paper drawing" }, ...layers);
  };

  const gridCopy = (api) => {
    const columns = api.getAllDisplayedColumns().map((column) => column.getColDef());
    const kind = (column) => (column.type === "rightAligned" || column.cellRenderer === "Rank" ? "number" : "");
    const head = columns.map((column) => element("th", { className: kind(column) }, column.headerName));
    const body = element("tbody");
    api.forEachNodeAfterFilterAndSort(({ data }) => {
      const cells = columns.map((column) => {
        const [, text, { mark = "", change = "", top } = {}] = data[column.field];
        const cell = element("td", { className: top ? "number top" : kind(column) }, text, mark ?? "");
        if (change) cell.append(" ", element("small", {}, change));
        return cell;
      });
      body.append(element("tr", { className: data.chosen ? "chosen" : "" }, ...cells));
    });
    return element("table", { className: "on-paper" }, element("thead", {}, element("tr", {}, ...head)), body);
  };

  const clear = () => {
    for (const copy of document.querySelectorAll(".on-paper")) copy.remove();
  };

  addEventListener("afterprint", clear);
  addEventListener("beforeprint", () => {
    clear();
    for (const plot of document.querySelectorAll(".chart .js-plotly-plot")) plot.closest(".chart").append(chartCopy(plot));
    for (const holder of document.querySelectorAll(".grid:has(.ag-root-wrapper)")) {
      holder.append(gridCopy(dash_ag_grid.getApi(holder.firstElementChild.id)));
    }
  });
}
