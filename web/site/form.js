// The form as a query, and back. A control's name is its key; data-list marks one value on each line.
export const form = document.querySelector("form");
const map = document.getElementById("map");
const controls = [...form.elements].filter((control) => control.name);

export function showRelevantFields() {
  const command = form.elements.command.value;
  const chosen = [command, command === "cokernel" && map.value, !form.elements.kummer.checked && "hilb"];
  for (const part of form.querySelectorAll("[data-for]")) {
    part.hidden = !part.dataset.for.split(" ").some((word) => chosen.includes(word));
  }
}

export function readForm() {
  return controls
    .filter((control) => !control.closest("[hidden]"))
    .flatMap((control) => {
      const text = control.type === "checkbox" ? (control.checked ? "1" : "") : control.value;
      const values = "list" in control.dataset ? text.split("\n") : [text];
      return values.filter((value) => value.trim()).map((value) => [control.name, value]);
    });
}

export function fillForm(pairs) {
  for (const control of controls) {
    const text = pairs.flatMap(([key, value]) => (key === control.name ? [value] : [])).join("\n");
    if (control.type === "checkbox") control.checked = !["", "0", "false"].includes(text);
    else control.value = text;
    if (control.selectedIndex < 0) control.selectedIndex = 0;
    if (text && control.closest("details")) control.closest("details").open = true;
  }
  form.elements.surface.value ||= "K3";
  map.value = [...map.options].find(({ value }) => pairs.some(([key]) => key === value))?.value ?? "sym";
  showRelevantFields();
}
