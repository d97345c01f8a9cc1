// Runs the library under Pyodide. A query reaches Python only as a string of JSON.
import { loadPyodide } from "./pyodide/pyodide.mjs";

const here = (path) => new URL(path, import.meta.url).href;
const report = (progress) => postMessage({ progress });

async function fetched(path) {
  const response = await fetch(here(path));
  if (!response.ok) throw new Error(`${path} is missing from this site (${response.status})`);
  return response;
}

async function load() {
  report("loading Python 10%");
  const [pyodide, library] = await Promise.all([
    loadPyodide({ indexURL: here("pyodide/"), packageBaseUrl: here("pyodide/") }),
    fetched("library.zip").then((response) => response.arrayBuffer()),
  ]);
  report("loading hilbring 60%");
  pyodide.unpackArchive(library, "zip");
  return { pyodide, answer: pyodide.pyimport("calculator").answer };
}

async function loadFlint(pyodide) {
  report("loading FLINT");
  const wheel = await (await fetched("wheel.txt")).text();
  const failures = [];
  await pyodide.loadPackage(here(wheel), { messageCallback: () => {}, errorCallback: (text) => failures.push(text) });
  if (failures.length) throw new Error(failures.join(" "));
}

const ready = load();
ready.catch(() => {}); // the first query reports it

async function answered(pairs) {
  const { pyodide, answer } = await ready;
  const compute = () => {
    report("computing");
    return JSON.parse(answer(JSON.stringify(pairs), report));
  };
  try {
    return compute();
  } catch (error) {
    if (error.type !== "ModuleNotFoundError") throw error;
  }
  await loadFlint(pyodide); // it is half of the download, and most products do not need it
  return compute();
}

onmessage = ({ data }) =>
  answered(data).then(
    (result) => postMessage({ result }),
    (error) => postMessage({ failure: String(error.message ?? error) }),
  );
