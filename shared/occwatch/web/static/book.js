// Compresses a large book before it is sent, which gets about ten times as much through Lambda.

const form = document.querySelector("form[data-largest]");
const chooser = form.elements.file;
const WORTH_PACKING = 256 * 1024;

async function isPacked(file) {
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  return (first === 0x1f && second === 0x8b) || (first === 0x50 && second === 0x4b); // gzip; ZIP or workbook
}

async function pack(file) {
  if (!window.CompressionStream || (await isPacked(file))) return file;
  const packed = await new Response(file.stream().pipeThrough(new CompressionStream("gzip"))).blob();
  return new File([packed], file.name);
}

form.addEventListener("submit", async (event) => {
  const [file] = chooser.files;
  if (file.size < WORTH_PACKING) return;
  event.preventDefault();
  const chosen = new DataTransfer();
  chosen.items.add(await pack(file).catch(() => file));
  if (chosen.files[0].size > Number(form.dataset.largest)) {
    chooser.setCustomValidity(form.dataset.tooLarge);
    chooser.reportValidity();
    return;
  }
  chooser.files = chosen.files;
  form.submit();
});
chooser.addEventListener("change", () => chooser.setCustomValidity(""));
