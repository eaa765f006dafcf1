import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, afterEach, before, beforeEach, test } from "node:test";
import { pathToFileURL } from "node:url";

import { PNG } from "pngjs";

import { canvasOf, difference, launch, riptool, view } from "./support.js";

const BANNER = "dry/Data.pak/Models/Banner.mdl";
const KNIGHT = "evil-islands/Res/figures.res/unmoknight.mod";
const HOSTILE = "<img src=x onerror=alert(1)> #&%.dds";
const scratch = mkdtempSync(join(tmpdir(), "riptool-"));
const game = join(scratch, "game");
let browser, server, page, faults;

before(async () => {
  cpSync("fixtures", game, { recursive: true });
  cpSync("fixtures/pictures/cube.dds", join(game, HOSTILE));
  writeFileSync(join(game, "broken.mdl"), "UMDL");
  [browser, server] = await Promise.all([launch(), view(game)]);
});

after(async () => {
  server.stop();
  await browser.close();
  rmSync(scratch, { recursive: true });
});

beforeEach(async () => {
  [page, faults] = [await browser.newPage({ viewport: { width: 1100, height: 640 } }), []];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  page.on("console", (message) => /GL_INVALID|WebGL: INVALID|Content Security/.test(message.text()) && faults.push(message.text()));
});

afterEach(async () => {
  await page.close();
  assert.deepEqual(faults, []);
});

const settled = () => page.waitForSelector('.stage[aria-busy="false"]');

async function open(asset) {
  await page.goto(`${server.address}#asset=${encodeURIComponent(asset)}`);
  await settled();
}

function preview(asset, { width, height }, ...options) {
  riptool("preview", join(game, asset), join(scratch, "preview.png"), "--size", `${width}x${height}`, ...options);
  return PNG.sync.read(readFileSync(join(scratch, "preview.png")));
}

for (const [asset, clip, time] of [[BANNER, "Banner_Wave", "0.75"], [KNIGHT, "cwalk01", "0.2"]]) {
  test(`${asset} looks as its preview does, at rest and scrubbed`, async () => {
    await open(asset);
    const rest = await canvasOf(page);
    assert.ok(difference(rest, preview(asset, rest)) < 0.05);
    await page.getByLabel("Clip").selectOption(clip);
    await page.getByLabel("Time").fill("0");
    assert.ok(difference(await canvasOf(page), preview(asset, rest, "--anim", clip, "--time", "0")) < 0.05, "the camera follows");
    await page.getByLabel("Time").fill(time);
    await page.getByRole("button", { name: "Fit" }).click();
    const [posed, expected] = [await canvasOf(page), preview(asset, rest, "--anim", clip, "--time", time)];
    assert.ok(difference(posed, expected) < 0.05, String(difference(posed, expected)));
    assert.ok(difference(rest, expected) > 0.15, "the pose is too like the rest to prove anything");
  });
}

test("each control changes the picture", async () => {
  await open(BANNER);
  const press = (name) => () => page.getByRole("button", { name }).click();
  const key = (name) => () => page.locator("canvas").press(name);
  const changes = [() => page.getByLabel("Billow").fill("1"), press("Skeleton"), press("Wireframe"), key("ArrowLeft"), press("Fly"), key("KeyW")];
  for (const [number, change] of changes.entries()) {
    const before = await canvasOf(page);
    await change();
    assert.ok(difference(before, await canvasOf(page)) > 0.002, `change ${number}`);
  }
  await key("Space")();
  await page.waitForFunction(() => document.querySelector('[aria-label="Time"]').valueAsNumber > 0.1);
  await press("Pause")();
});

test("the keyboard finds and opens an asset, and Back and reload keep their places", async () => {
  await page.goto(server.address);
  await page.waitForFunction(() => /assets$/.test(document.getElementById("count").textContent));
  await page.keyboard.press("/");
  await page.keyboard.type("unmoknight");
  await page.waitForFunction(() => [...document.querySelectorAll("article .name")].every((name) => /unmoknight/.test(name.textContent)));
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await settled();
  await page.reload();
  await settled();
  assert.equal(await page.locator("h2").textContent(), "unmoknight.mod");
  assert.match(await page.locator("aside code").textContent(), /^riptool convert .*figures\.res\/unmoknight\.mod unmoknight\.glb$/);
  await page.goBack();
  await page.waitForSelector("#asset", { state: "hidden" });
  assert.equal(await page.locator("#search").inputValue(), "unmoknight");
  await page.waitForFunction(() => document.querySelector("article img").naturalWidth > 0);
});

test("the tree runs through archives", async () => {
  await page.goto(server.address);
  for (const folder of ["dry", "Data.pak", "Models"]) await page.locator("#tree").getByRole("link", { name: folder, exact: true }).click();
  await page.waitForFunction(() => document.querySelector("article > a")?.title === "dry/Data.pak/Models/Banner.mdl");
});

test("damage shows its error, and pictures, sounds and texts still show", async () => {
  await open("broken.mdl");
  assert.match(await page.getByRole("alert").textContent(), /broken\.mdl/);
  await page.goto("about:blank");
  await open(HOSTILE);
  assert.equal(await page.locator("h2").textContent(), HOSTILE);
  assert.ok((await page.locator(".stage img").evaluate((image) => image.naturalWidth)) > 0);
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name: "Save .png" }).click()]);
  assert.match(download.suggestedFilename(), /^_img src=x.*\.png$/);
  await page.goto(`${server.address}#asset=mohaa/main/scripts/vane.shader`);
  assert.match(await page.locator("pre").textContent(), /vane/);
  await page.goto(`${server.address}#kind=Sounds`);
  await page.locator("article.sound > a").first().click();
  await page.waitForFunction(() => document.querySelector(".stage audio")?.duration > 0);
});

test("the gallery opens from disk, with its warnings behind a badge and a clip file under its model", async () => {
  const [input, output] = [join(scratch, "few"), join(scratch, "gallery")];
  riptool("extract", join(game, "dry/Data.pak"), input);
  rmSync(join(input, "Textures/Banner.dds"));
  cpSync(join(game, HOSTILE), join(input, HOSTILE));
  riptool("convert", input, output, "--gallery", "--no-anim");
  await page.goto(pathToFileURL(join(output, "index.html")).href);
  const card = page.locator("article.model", { hasText: "Banner.glb" });
  assert.doesNotMatch(await card.innerText(), /not found/);
  await card.locator(".badge > summary").click();
  await card.getByText("not found: texture").first().waitFor();
  await card.getByText("1 clip file").click();
  assert.match(await card.getByRole("link", { name: "Banner_Wave.glb" }).getAttribute("href"), /Models\/Banner_Wave\.glb$/);
  await page.waitForFunction(() => [...document.querySelectorAll("article img")].slice(0, 4).every((image) => image.naturalWidth > 0));
});
