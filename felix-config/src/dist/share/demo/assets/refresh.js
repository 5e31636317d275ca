// Once a second, replaces each element that has data-refresh with what that URL answers.
async function refresh(element) {
  const response = await fetch(element.dataset.refresh);
  if (response.ok) element.outerHTML = await response.text();
}

(async () => {
  for (;;) {
    await new Promise(resolve => setTimeout(resolve, 1000));
    await Promise.allSettled([...document.querySelectorAll("[data-refresh]")].map(refresh));
  }
})();
