// Cures for shadows that were never switched on, or that the light is in no state to show.
import { significant } from "../../../../math.js";
import type { CureTable } from "../../../../page/agent/cures.js";
import { literal } from "../../../source.js";
import { unfreezeAll } from "../frozen.js";
import { castersOf, describeCrowded, describeDisabled, findCrowded, OFF_MESSAGES } from "../lights.js";
import { takesLight } from "../surfaces.js";
import { ALL_DIRTY } from "../types.js";

import { IS_LIT, listing, meshesIn, namesOf, type Patient, type Rule, receiving, setting } from "./patient.js";

const HEMISPHERIC = 3;
const AMBIENT = 0.4;

export const SET_UP_CURES: CureTable<Patient> = {
  "shadows-off": {
    symptom: "off",
    redraws: true,
    remedy: ({ stage: { scene } }) =>
      !scene.shadowsEnabled && {
        message: OFF_MESSAGES["shadows-off"],
        lines: ["scene.shadowsEnabled = true;"],
        apply: (changes) => changes.set(scene, { shadowsEnabled: true }),
      },
  },

  "light-not-casting": {
    symptom: "off",
    redraws: true,
    remedy: (patient) =>
      !patient.light.shadowEnabled &&
      setting(patient, patient.light, { shadowEnabled: true }, describeDisabled(patient.light)),
  },

  "no-casters": {
    symptom: "off",
    redraws: true,
    remedy(patient) {
      const { stage, generator, surfaces } = patient;
      const casters = castersOf(stage.scene, generator);
      if (surfaces.some(({ mesh }) => casters.has(mesh))) return undefined;
      // What is marked to receive is most likely the ground, which would only shadow itself.
      const rule: Rule = [`${IS_LIT[0]} && !mesh.receiveShadows`, (mesh) => IS_LIT[1](mesh) && !mesh.receiveShadows];
      const chosen = meshesIn(surfaces).some(rule[1]) ? rule : IS_LIT;
      return listing(patient, meshesIn(surfaces).filter(chosen[1]), true, OFF_MESSAGES["no-casters"], chosen);
    },
  },

  "no-receivers": {
    symptom: "off",
    redraws: true,
    remedy(patient) {
      const { stage, generator, surfaces } = patient;
      if (surfaces.some(({ mesh }) => mesh.receiveShadows)) return undefined;
      const casters = castersOf(stage.scene, generator);
      const lit = surfaces.filter(({ material }) => takesLight(material));
      const grounds = lit.filter(({ mesh }) => !casters.has(mesh));
      return receiving(patient, grounds.length > 0 ? grounds : lit, OFF_MESSAGES["no-receivers"]);
    },
  },

  "too-many-lights": {
    symptom: "set-up",
    redraws: true,
    remedy({ stage: { scene }, light, surfaces }) {
      const crowded = findCrowded(light, surfaces);
      if (crowded.length === 0) return undefined;
      const maxSimultaneousLights = Math.max(...crowded.map(({ drawn }) => drawn.lightSources.indexOf(light) + 1));
      const materials = new Set([...scene.materials, ...crowded.map(({ material }) => material)]);
      return {
        message: describeCrowded(crowded),
        lines: [`for (const material of scene.materials) material.maxSimultaneousLights = ${maxSimultaneousLights};`],
        apply(changes) {
          for (const material of materials) if (takesLight(material)) changes.set(material, { maxSimultaneousLights });
        },
      };
    },
  },

  "stale-material": {
    symptom: "set-up",
    redraws: true,
    remedy({ stage: { scene }, surfaces }) {
      const frozen = surfaces.filter(({ mesh, material }) => mesh.receiveShadows && material.isFrozen);
      if (frozen.length === 0) return undefined;
      return {
        message: `the material of ${namesOf(meshesIn(frozen))} was frozen before its shadows were set up: unfreeze it, or freeze it later`,
        lines: [
          "for (const material of scene.materials) {",
          "  material.unfreeze();",
          `  material.markAsDirty(${ALL_DIRTY}); // every flag`,
          "}",
        ],
        apply: (changes) => unfreezeAll(scene, changes),
      };
    },
  },

  "invisible-shadow": {
    symptom: "set-up",
    remedy(patient) {
      const { generator } = patient;
      if (!generator || generator.darkness < 0.95) return undefined;
      return setting(
        patient,
        generator,
        { darkness: 0 },
        `shadowGenerator.darkness is ${generator.darkness}, and 1 means no shadow at all`,
      );
    },
  },

  "faint-light": {
    symptom: "faint",
    redraws: true,
    remedy(patient, { lightDistance }) {
      const { light, surfaces } = patient;
      // Only PBR materials have a lamp fade with the square of the distance.
      const fades =
        light.getTypeID() !== 1 &&
        surfaces.some(({ mesh, material }) => mesh.receiveShadows && /PBR/.test(material.getClassName()));
      const intensity = fades ? significant(2 * lightDistance ** 2, 2) : 1;
      return (
        intensity > 2 * light.intensity &&
        setting(
          patient,
          light,
          { intensity },
          `the light is too weak to show a shadow: its intensity is ${light.intensity}`,
        )
      );
    },
  },

  "washed-out": {
    symptom: "faint",
    redraws: true,
    remedy({ stage: { scene } }) {
      const fills = scene.lights.filter((light) => light.getTypeID() === HEMISPHERIC && light.intensity > AMBIENT);
      const environmentIntensity = scene.environmentTexture ? significant(scene.environmentIntensity / 10) : undefined;
      if (fills.length === 0 && !environmentIntensity) return undefined;
      return {
        message: `the ${environmentIntensity ? "environment" : "hemispheric light"} is so bright that it washes the shadow out: lower its intensity`,
        lines: [
          ...(environmentIntensity ? [`scene.environmentIntensity = ${environmentIntensity};`] : []),
          ...fills.map(
            (fill) => `scene.lights[${scene.lights.indexOf(fill)}].intensity = ${AMBIENT}; // ${literal(fill.name)}`,
          ),
        ],
        apply(changes) {
          changes.set(scene, { environmentIntensity });
          for (const fill of fills) changes.set(fill, { intensity: AMBIENT });
        },
      };
    },
  },
};
