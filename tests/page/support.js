import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

import { chromium } from "playwright-core";
import { PNG } from "pngjs";

export const riptool = (...words) => execFileSync(process.env.RIPTOOL, ["--quiet", ...words]);

export async function view(...words) {
  const server = spawn(process.env.RIPTOOL, ["--quiet", "view", "--no-open", ...words], { stdio: ["ignore", "pipe", "inherit"] });
  const [address] = await once(createInterface(server.stdout), "line");
  return { address, stop: () => server.kill() };
}

export function launch() {
  const quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
  return chromium.launch({ executablePath: process.env.CHROMIUM, args: [...quiet, "--use-angle=swiftshader", "--enable-unsafe-swiftshader"] });
}

/** The canvas, once what was asked for has been drawn. */
export async function canvasOf(page) {
  const address = await page.evaluate(async () => {
    for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
    return document.querySelector("canvas").toDataURL();
  });
  return PNG.sync.read(Buffer.from(address.split(",")[1], "base64"));
}

/** Of the pixels that either picture has drawn on, the share that differs visibly. */
export function difference(one, other) {
  const apart = (a, at, b, from) => Math.max(...[0, 1, 2].map((part) => Math.abs(a[at + part] - b[from + part])));
  let [drawn, different] = [0, 0];
  for (let at = 0; at < one.data.length; at += 4) {
    drawn += [one, other].some(({ data }) => apart(data, at, [74, 86, 104], 0) > 3);
    different += apart(one.data, at, other.data, at) > 24;
  }
  return different / drawn;
}
