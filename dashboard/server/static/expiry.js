// When a login has ended, Dash would ignore the refusal and leave the old figures on show.
// Reloading leads to the sign-in page, and from there back to the same view.
(() => {
  const send = window.fetch;
  window.fetch = async (...request) => {
    const response = await send(...request);
    if (response.status === 401) window.location.reload();
    return response;
  };
})();
