// Files that the planner chooses, and their way to the server.
import { FieldError } from "./dialog.js";
import { h } from "./dom.js";
import { _, words } from "./words.js";

export const fileInput = (name, accept, required = false) =>
  h("input", { type: "file", name, accept, required });

/**
 * The chosen files, with `values` as JSON beside them.
 *
 * A browser refuses to send a file that was saved again since it was chosen, and that looks like a
 * server which is down. So each is read here first.
 * @param {HTMLInputElement[]} inputs
 */
export async function formData(inputs, values = {}) {
  const data = new FormData();
  data.set("values", JSON.stringify(values));
  for (const input of inputs) {
    for (const file of input.files) {
      if (file.size > words.file_bytes) {
        const size = words.file_bytes / 2 ** 20;
        throw new FieldError(input, _("That is too large. A file may have {size} MiB.", { size }));
      }
      try {
        data.append(input.name, new Blob([await file.arrayBuffer()]), file.name);
      } catch {
        input.value = "";
        throw new FieldError(input, _("The file has changed since. Choose the file again."));
      }
    }
  }
  return data;
}
