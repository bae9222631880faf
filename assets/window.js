// Draws the server's components as plain React. Dash's own renderer connects each to its store and
// hands charts and grids new copies of everything, which doubles the time of a repaint.
{
  const { createElement, useEffect, useInsertionEffect, useLayoutEffect, useRef, useState } = React;

  // The new value, with every part that equals the old one's replaced by that very part.
  const shared = (old, fresh) => {
    if (!old || !fresh || typeof old !== "object" || old.constructor !== fresh.constructor) return fresh;
    const keys = Object.keys(fresh);
    const merged = Array.isArray(fresh) ? [] : {};
    for (const key of keys) merged[key] = shared(old[key], fresh[key]);
    const same = keys.length === Object.keys(old).length && keys.every((key) => merged[key] === old[key]);
    return same ? old : merged;
  };

  // React skips an element that it has seen. Everything a user does goes to the URL, so no
  // component needs to report its properties back.
  const elements = new WeakMap();
  const setProps = () => {};
  const toElement = (node, place) => {
    if (Array.isArray(node)) return node.map(toElement);
    if (!node?.type) return node;
    if (!elements.has(node)) {
      const { children, ...props } = node.props;
      const [type, more] =
        node.namespace === "dash_html_components"
          ? [node.type.toLowerCase(), {}]
          : [window[node.namespace][node.type], { setProps }];
      elements.set(node, createElement(type, { ...props, ...more, key: props.id ?? place }, toElement(children)));
    }
    return elements.get(node);
  };

  hypercredit.Window = ({ tree, status }) => {
    // Before the charts are drawn, since the size of type decides how much room they have.
    useInsertionEffect(() => void (status && hypercredit.rendered(status)), [status]);
    const shown = useRef();
    shown.current = shared(shown.current, tree);
    return toElement(shown.current) ?? createElement("div", { className: "splash" }, "hypercredit");
  };

  // Without the mode bar there is no button that uploads the chart to Plotly's cloud.
  const config = { displayModeBar: false, displaylogo: false, showSendToCloud: false };

  hypercredit.Chart = ({ figure }) => {
    const box = useRef();
    useLayoutEffect(() => {
      // Plotly writes into what it is given.
      const { data, layout } = structuredClone(figure);
      Plotly.react(box.current, data, { ...layout, height: undefined, autosize: true }, config);
      box.current.dispatchEvent(new Event("redrawn", { bubbles: true }));
    }, [figure]);
    useEffect(() => {
      const plot = box.current;
      const watcher = new ResizeObserver(() => {
        const { width, height } = plot._fullLayout;
        const gap = Math.max(Math.abs(plot.clientWidth - width), Math.abs(plot.clientHeight - height));
        if (plot.clientWidth && gap > 1) Plotly.relayout(plot, { autosize: true });
      });
      watcher.observe(plot);
      return () => {
        watcher.disconnect();
        Plotly.purge(plot);
      };
    }, []);
    return createElement("div", { ref: box });
  };

  hypercredit.Search = (props) => {
    const [state, setState] = useState({ value: [] });
    // Indexing the options is left until somebody reaches for the box.
    const [reached, setReached] = useState(false);
    const reach = () => setReached(true);
    const setProps = ({ value, ...changed }) => {
      // The dropdown forgets a pick when it is given a new, empty value.
      setState((old) => ({ ...old, ...changed, ...(value !== undefined && { value: [] }) }));
      hypercredit.follow(document.getElementById(props.id), value);
    };
    const options = reached ? props.options : [];
    const box = createElement(dash_core_components.Dropdown, { ...props, ...state, options, setProps });
    return createElement("div", { onPointerEnter: reach, onFocus: reach }, box);
  };
}
