//! The orders and plans that JavaScript gives the engine.

use axisd_engine::{Splice, Table};
use napi::Result;
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;

use crate::bus::NativeBus;
use crate::{failure, from_json, rows};

/// The methods are documented in `src/bus/engine-protocol.ts`.
#[napi]
#[allow(missing_docs)]
impl NativeBus {
    #[napi]
    pub fn order(&self, axis: u32, order: String) -> Result<f64> {
        self.with_running(|running| {
            Ok(running.remote.order(axis as usize, from_json(&order)?).map_err(failure)? as f64)
        })
    }

    #[napi]
    pub fn splice(
        &self,
        axis: u32,
        epoch: u32,
        cycle: Option<f64>,
        hold_until: Option<f64>,
        pieces: &[f64],
    ) -> Result<f64> {
        let splice = Splice {
            epoch,
            cycle: cycle.map_or(Splice::AT_ONCE, |cycle| cycle as u64),
            hold_until: hold_until.map(|cycle| cycle as u64),
        };
        self.with_running(|running| {
            Ok(running.remote.splice(axis as usize, splice, &rows::pieces(pieces)).map_err(failure)? as f64)
        })
    }

    #[napi]
    pub fn overlay(&self, axis: u32, layer: String, epoch: u32, pieces: &[f64]) -> Result<f64> {
        let (layer, pieces) = (from_json(&layer)?, rows::pieces(pieces));
        self.with_running(|running| {
            Ok(running.remote.overlay(axis as usize, layer, epoch, &pieces).map_err(failure)? as f64)
        })
    }

    #[napi]
    pub fn couple(&self, axis: u32, shape: String, pieces: &[f64], engagement: String) -> Result<f64> {
        let table = Table::new(rows::pieces(pieces), from_json(&shape)?)
            .ok_or_else(|| failure("the engine refused a table that would have made the command jump"))?;
        let engagement = from_json(&engagement)?;
        self.with_running(|running| {
            Ok(running.remote.couple(axis as usize, table, engagement).map_err(failure)? as f64)
        })
    }

    #[napi]
    pub fn arm_cam_switch(&self, output: u32, switch: String) -> Result<f64> {
        let switch = from_json(&switch)?;
        self.with_running(|running| {
            Ok(running.remote.arm_cam_switch(output as usize, switch).map_err(failure)? as f64)
        })
    }

    #[napi]
    pub fn set_output(&self, output: u32, value: u32) -> Result<f64> {
        self.with_running(|running| {
            Ok(running.remote.set_output(output as usize, value).map_err(failure)? as f64)
        })
    }

    #[napi]
    pub fn stop(&self, axis: u32) -> Result<()> {
        self.with_running(|running| running.remote.stop(axis as usize).map_err(failure))
    }

    #[napi]
    pub fn trace(&self, axis: u32, after_cycle: f64, limit: Option<u32>) -> Result<Float64Array> {
        let limit = limit.map_or(usize::MAX, |limit| limit as usize);
        let samples =
            self.with_running(|running| Ok(running.remote.trace(axis as usize, after_cycle as u64, limit)))?;
        Ok(Float64Array::new(samples.iter().flat_map(rows::sample).collect()))
    }
}
