"use strict";

// Reloading the page that a form has led to must not send the form again.
history.replaceState(null, "", location.pathname + location.search);

// A page that is live is drawn again by the daemon every second, unless it is hidden or its text is being selected.
if (document.querySelector("[data-live]")) {
  const main = document.querySelector(".gangway main");
  const refresh = async () => {
    try {
      if (!document.hidden && getSelection().isCollapsed) {
        const response = await fetch(`${location.origin}${location.pathname}?bare`, {
          signal: AbortSignal.timeout(5000),
        });
        main.classList.toggle("lost", !response.ok);
        if (response.ok) {
          main.innerHTML = await response.text();
        }
      }
    } catch {
      main.classList.add("lost");
    }
    setTimeout(refresh, 1000);
  };
  setTimeout(refresh, 1000);
}
