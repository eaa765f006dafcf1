// Runs the Khronos glTF validator on the files named. An error or a warning fails, and so does an empty list.
const { readFile } = require("node:fs/promises");
const { dirname, join } = require("node:path");
const { validateBytes } = require("gltf-validator");

/** @type {(file: string) => Promise<boolean>} */
async function isValid(file) {
  const { issues } = await validateBytes(await readFile(file), {
    externalResourceFunction: (uri) => readFile(join(dirname(file), decodeURIComponent(uri))),
  });
  const clean = issues.numErrors + issues.numWarnings === 0;
  if (!clean) console.error(file, issues.messages);
  return clean;
}

Promise.all(process.argv.slice(2).map(isValid)).then((outcomes) => {
  const valid = outcomes.filter(Boolean).length;
  console.log(`${valid} of ${outcomes.length} models are valid glTF`);
  process.exitCode = valid > 0 && valid === outcomes.length ? 0 : 1;
});
