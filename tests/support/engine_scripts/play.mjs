// Does jobs in real three.js and the Khronos validator: node play.mjs MODULES_FOLDER < jobs.json
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const modules = process.argv[2];
const load = (file) => import(pathToFileURL(join(modules, file)));
const THREE = await load("three/build/three.module.js");
const { GLTFLoader } = await load("three/examples/jsm/loaders/GLTFLoader.js");
const validator = createRequire(join(modules, "any.js"))("gltf-validator");
globalThis.ProgressEvent ??= class {}; // The loader reports progress as it would in a browser.

const read = (file) => JSON.parse(readFileSync(file, "utf8"));
const shares = (count) => Array.from({ length: count + 1 }, (_, step) => step / count);

const jobs = {
  curvePath({ file, steps }) {
    const path = new THREE.CurvePath().fromJSON(read(file));
    return { length: path.getLength(), positions: shares(steps).map((u) => path.getPoint(u).toArray()) };
  },

  // A curve as three.js itself writes it, and its points.
  catmullRom({ points, closed, kind, tension, steps }) {
    const curve = new THREE.CatmullRomCurve3(points.map((p) => new THREE.Vector3(...p)), closed, kind, tension);
    return { json: curve.toJSON(), positions: shares(steps).map((t) => curve.getPoint(t).toArray()) };
  },

  async camera({ file, times }) {
    const bytes = new Uint8Array(readFileSync(file));
    const { issues } = await validator.validateBytes(bytes);
    const gltf = await new GLTFLoader().parseAsync(bytes.buffer, "");
    const [camera] = gltf.cameras;
    const [clip] = gltf.animations;
    const mixer = new THREE.AnimationMixer(gltf.scene);
    const action = mixer.clipAction(clip).setLoop(THREE.LoopOnce).play();
    action.clampWhenFinished = true;
    const matrices = times.map((time) => {
      action.paused = false;
      mixer.setTime(time);
      gltf.scene.updateMatrixWorld(true);
      return camera.matrixWorld.toArray();
    });
    const errors = issues.messages.filter((message) => message.severity === 0);
    return { errors, name: camera.userData.name, fov: camera.fov, duration: clip.duration, matrices };
  },
};

const results = [];
for (const job of read(0)) results.push(await jobs[job.do](job));
console.log(JSON.stringify(results));
