"""What JavaScript's library tells of the values that it is given."""

from ruler.syntax.library_uses import library_uses

USES = library_uses(
    {
        "text > same": ".trim .trimStart .trimEnd .toLowerCase .toUpperCase .substring .substr .normalize",
        "text mark > same": ".replace .replaceAll",
        "text mark": ".startsWith .endsWith",
        "text > item": ".charAt",
        "text": ".charCodeAt .codePointAt .padStart .padEnd .localeCompare .repeat decodeURIComponent",
        "it base > parsed": "parseInt Number.parseInt",
        "it > parsed": "Number parseFloat Number.parseFloat",
        "text separator > pieces": ".split",
        "text > json": "JSON.parse",
        "text > dated": "Date.parse",
        "it > compiled": "RegExp",
        "pattern text": ".test .exec",
        "text pattern": ".match .matchAll .search",
        "list > text": ".join",
        "it > size": "@length @size",
        "it member": ".includes .indexOf .lastIndexOf .has .delete",
        "list item": ".push .unshift .add",
        "list > item": ".pop .shift",
        "it > same": "String .slice .concat .reverse Array.from Set structuredClone Object.freeze",
        "list visitor > same": ".filter",
        "list visitor > item": ".find .findLast",
        "list visitor": ".map .flatMap .forEach .some .every .findIndex",
        "list comparer > same": ".sort .toSorted",
        "list reducer": ".reduce",
        "map key item > item": ".get .set .hasOwnProperty Object.hasOwn",
        "map > keys": "Object.keys",
        "map > values": "Object.values",
        "map > pairs": "Object.entries",
        "number > same": "Math.abs Math.round Math.floor Math.ceil Math.trunc",
        "number": ".toFixed .toPrecision Math.sqrt Math.log Math.exp",
        "time": ".getTime .getFullYear .getMonth .getDate .getDay .getHours .getMinutes .toISOString"
        " .getUTCFullYear .getUTCMonth .getUTCDate .getUTCDay .getUTCHours .getUTCMinutes",
        "path": "readFileSync writeFileSync fs.readFileSync fs.writeFileSync fs.appendFileSync fs.existsSync",
    }
)
