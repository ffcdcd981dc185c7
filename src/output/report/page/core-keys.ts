import { coreColour } from "./colours.js";
import { html, swatch } from "./dom.js";
import { spotlight } from "./view.js";

export function coreName(cores: readonly string[], core: number): HTMLElement {
  return html("span", { class: "core", title: cores[core] }, swatch(coreColour(core)), cores[core]);
}

/** The legend of the cores. Pressing one makes it stand out in every chart, which many cores need. */
export function coreKeys(cores: readonly string[]): HTMLElement {
  const keys = cores.map((name, core) => {
    const key = html("button", { type: "button" }, coreName(cores, core));
    key.addEventListener("click", () => {
      spotlight.value = spotlight.value === name ? undefined : name;
    });
    spotlight.follow((chosen) => key.setAttribute("aria-pressed", String(chosen === name)));
    return key;
  });
  return html(
    "div",
    { class: "keys", role: "group", "aria-label": "Cores: press one to make it stand out" },
    ...keys,
  );
}
