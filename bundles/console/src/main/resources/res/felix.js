"use strict";

// This script mends the markup of the Felix Web Console, on every page. It is deferred, so it runs after Felix's scripts have
// been read and before their "ready" handlers.
(() => {
  const shipped = document.currentScript.dataset.shipped.split(" ");
  const fixed = document.currentScript.dataset.fixed.split(" ");
  const page = pluginRoot.slice(pluginRoot.lastIndexOf("/") + 1);
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];

  function element(name, properties, ...children) {
    const made = Object.assign(document.createElement(name), properties);
    made.append(...children);
    return made;
  }

  function addLandmarks() {
    document.documentElement.lang = "en";
    document.querySelector("#lead").role = "banner";
    document.querySelector("#lead img").alt = "Overview";
    if (!document.querySelector("main")) {
      document.querySelector("#content").role = "main";
    }
  }

  // Felix's menu opens under the mouse. This one is made of links and <details>, which a keyboard and a finger can use too.
  function replaceMenu() {
    const old = document.querySelector("#navmenu");
    const menu = element("nav", { id: "menu", ariaLabel: "Console" });
    for (const item of all(":scope > li", old)) {
      const [first, ...links] = all("a", item);
      const summary = element("summary", {}, first.textContent);
      menu.append(links.length ? element("details", { name: "menu" }, summary, element("div", {}, ...links)) : first);
    }
    old.replaceWith(menu);

    const closeUnlessAround = (target) => all("details", menu).forEach((each) => (each.open &&= each.contains(target)));
    document.addEventListener("click", (event) => closeUnlessAround(event.target));
    document.addEventListener("focusin", (event) => closeUnlessAround(event.target));
    menu.addEventListener("keydown", (event) => {
      if (event.key === "Escape") {
        menu.querySelector("details[open] summary")?.focus();
        closeUnlessAround(null);
      }
    });
  }

  const subjectOf = (row) => row.querySelector(".symName")?.textContent ?? row.cells[1].querySelector("a")?.textContent ?? "";

  function makeButton(icon, label) {
    Object.assign(icon, { role: "button", tabIndex: 0, ariaLabel: label.trim() });
  }

  // Felix's icons and sorting headers are plain elements that listen for clicks. It draws them again after most actions.
  function makeButtons() {
    for (const icon of all("#plugin_table ul.icons li > span")) {
      makeButton(icon, `${icon.parentElement.title} ${subjectOf(icon.closest("tr"))}`);
    }
    all(".bIcon").forEach((icon) => makeButton(icon, `${icon.title} ${subjectOf(icon.closest("tr"))}`));
    all(".filterClear").forEach((icon) => makeButton(icon, icon.title));
    for (const header of all("th.header:not(:has([role=button]))")) {
      header.append(element("span", { role: "button", tabIndex: 0 }, ...header.childNodes));
    }
  }

  function labelFields() {
    for (const field of all("#content input:not([type=hidden], [type=submit], [type=button]), .ui-dialog input")) {
      if (!field.labels?.length) {
        field.ariaLabel = field.title || field.closest("tr")?.cells[0].textContent.trim() || "The bundle's jar";
      }
    }
  }

  // The daemon refuses these actions, and it has no Configuration page.
  function hideUselessButtons() {
    const hide = (row, selector) => all(`ul.icons li:has(${selector})`, row).forEach((item) => item.classList.add("refused"));
    for (const row of all("#plugin_table > tbody > tr[id]")) {
      const id = row.cells[0].textContent;
      if (page === "bundles" && shipped.includes(id)) {
        hide(row, fixed.includes(id) ? ":not(.ui-icon-play)" : ".ui-icon-trash");
      } else if (page === "components") {
        const bundle = scrData.data.find((component) => String(component.id) === id)?.bundleId;
        hide(row, shipped.includes(String(bundle)) ? ".ui-icon-stop, .ui-icon-wrench" : ".ui-icon-wrench");
      }
    }
    if (page === "vmstat") {
      all("#shutdownform, #bundleStartLevel").forEach((control) => control.closest("tr").classList.add("refused"));
    }
  }

  function followKeyboard() {
    document.addEventListener("keydown", (event) => {
      if (event.target.role === "button" && (event.key === "Enter" || event.key === " ")) {
        event.preventDefault();
        event.target.click();
      }
    });
  }

  function askBeforeStopping() {
    const ask = (event) => {
      const icon = event.target.closest("ul.icons li")?.querySelector(".ui-icon-stop, .ui-icon-trash");
      if (icon && !confirm(`${icon.ariaLabel}?`)) {
        event.stopPropagation();
      }
    };
    document.addEventListener("click", ask, { capture: true });
  }

  // Start and Stop take each other's place, so the focus moves on to the one that is shown.
  let focusedIcons = null;
  function keepFocus() {
    const lost = document.activeElement === document.body || !document.activeElement.checkVisibility();
    if (lost && focusedIcons) {
      all("[role=button]", focusedIcons).find((icon) => icon.checkVisibility())?.focus({ preventScroll: true });
    }
  }

  // Felix escapes a bundle's details as if for a script's source, and then shows them as HTML.
  function mendBundleDetails() {
    const controls = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };
    const unescape = (text) =>
      text.replace(/\\(x[\da-f]{2}|u[\da-f]{4}|.)/gi, (_, code) =>
        code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (controls[code] ?? code),
      );
    const asHtml = (text) => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
    const mend = (prop) => (typeof prop.value === "string" ? { ...prop, value: asHtml(unescape(prop.value)) } : prop);
    const render = window.renderDetails;
    window.renderDetails = (bundle) => render({ ...bundle, props: bundle.props.map(mend) });
  }

  // Felix's button to update a bundle from its location only refreshes the bundle, and then reports success.
  function mendUpdate() {
    const act = window.changeDataEntryState;
    window.changeDataEntryState = (id, action) => {
      const updating = updateDialog.dialog("isOpen");
      updateDialog.dialog("close");
      return act(id, updating ? "update" : action);
    };
  }

  // Felix's Reload button on this page throws an error.
  function mendReload() {
    for (const button of all(".reloadButton")) {
      button.classList.remove("reloadButton");
      button.addEventListener("click", () => location.reload());
    }
  }

  function mendWhatWasDrawn() {
    makeButtons();
    labelFields();
    hideUselessButtons();
    keepFocus();
  }

  addLandmarks();
  replaceMenu();
  if (page === "bundles") {
    mendBundleDetails();
    mendUpdate();
  } else if (page === "components") {
    mendReload();
  }
  if (!document.querySelector(".gangway")) {
    followKeyboard();
    askBeforeStopping();
    document.addEventListener("focusin", (event) => (focusedIcons = event.target.closest("ul.icons")));
    new MutationObserver(mendWhatWasDrawn).observe(document.body, { childList: true, subtree: true });
    mendWhatWasDrawn();
  }
})();
