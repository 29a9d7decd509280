//! Sizes the hardware for a design space, or says why it cannot cover it. Nothing large is allocated here.
//!
//! The hardware tracks LRU caches that allocate on a write, whatever the space's policies are. Only write-through
//! changes it. `Space::is_counted_exactly` says whether its counts are then those of the real caches.

use super::cells::Width;
use super::datapath::{Datapath, Elaborated, TagHash, describe};
use super::ledger::LedgerParams;
use super::params::{EngineParams, Params};
use super::settings::Settings;
use super::spce::StackParams;
use super::tap_params::Meeting;
use super::tiny::TinyParams;
use crate::space::{Geometry, Inclusion, Shape, Side, SideSpace, WritePolicy};

const MAX_WAYS: u32 = 1024;
const MAX_CONFIGS: usize = 1 << 16;
/// What the model may allocate for SRAM contents.
const MAX_MODEL_BYTES: usize = 2 << 30;

pub fn elaborate(shape: &Shape, settings: &Settings) -> Elaborated<Params> {
    match shape {
        Shape::Single(level) if settings.tiny.time_shared == 1 => {
            // The default units say what the sides and configurations are, whatever the other settings ask for.
            let mut plain = Settings::default();
            plain.datapath.address_bits = settings.datapath.address_bits;
            let params = side_by_side(shape, &plain)?;
            let ledger = LedgerParams::of_design(&params);
            let tiny = TinyParams::elaborate(&level.sides, &settings.datapath, &settings.stack, ledger)?;
            Ok(Params { tiny: Some(tiny), ..params })
        }
        _ => side_by_side(shape, settings),
    }
}

/// A unit for each side and line size.
fn side_by_side(shape: &Shape, settings: &Settings) -> Elaborated<Params> {
    let caches: Vec<Geometry> = match shape {
        Shape::Single(level) => level.sides.iter().flat_map(|side| side.caches.clone()).collect(),
        Shape::Two(levels) => {
            match levels.policies.inclusion {
                Inclusion::Exclusive => {
                    levels.groups.iter().flat_map(|g| [&g.l1i[..], &g.l1d, &g.l2].concat()).collect()
                }
                Inclusion::NonInclusive | Inclusion::Inclusive => {
                    return Err("U-SPaCS tracks only an exclusive L2; any other takes a tuner of its own on its port, \
                            so give the L2 caches alone, as a unified space"
                    .into());
                }
            }
        }
    };
    let offsets = caches.iter().map(|cache| cache.line.ilog2());
    let address = Width(settings.datapath.address_bits);
    let hash = settings.datapath.tag_hash(&caches);
    let datapath = Datapath {
        address: hash.map_or(address, TagHash::width),
        counter: Width(settings.datapath.counter_bits),
        sram_latency: settings.datapath.sram_latency as usize,
        offset: offsets.clone().min().unwrap_or(0),
        sample: settings.tap.sample_bits(),
    };
    let largest_offset = offsets.max().unwrap_or(0);
    caches.iter().try_for_each(|&cache| check_cache(cache, &datapath, largest_offset))?;

    let (engine, meeting, same_caches) = match shape {
        Shape::Single(level) => {
            let units = level.sides.iter().flat_map(|side| stack_units(side, &datapath, settings));
            let (meeting, same_caches) = match &level.sides[..] {
                [instr, data] => (Meeting::Nowhere, instr.caches == data.caches),
                [one] if one.side == Side::Unified => (Meeting::InOneCache, false),
                _ => (Meeting::OneSide, false),
            };
            (EngineParams::Spce(units.collect::<Elaborated<_>>()?), meeting, same_caches)
        }
        Shape::Two(levels) => {
            let units = settings.l2.units(&datapath, &settings.stack, &levels.groups)?;
            (EngineParams::Uspacs(units), Meeting::InSecondLevel, false)
        }
    };
    let one_row = engine.stack_units().iter().all(|unit| unit.rows == 1);
    let params = Params {
        settings: *settings,
        address,
        hash,
        counter: datapath.counter,
        offset: datapath.offset,
        sample_position: largest_offset - datapath.offset,
        same_caches,
        tap: settings.tap.elaborate(meeting, one_row),
        engine,
        tiny: None,
    };
    check_size(&params)?;
    Ok(params)
}

/// One unit for each line size.
fn stack_units(
    space: &SideSpace,
    datapath: &Datapath,
    settings: &Settings,
) -> impl Iterator<Item = Elaborated<StackParams>> {
    let writes_back = match space.policies.write {
        WritePolicy::Back => space.side != Side::Instr,
        WritePolicy::Through => false,
    };
    space.by_line().map(move |caches| {
        Ok(StackParams { writes_back, ..settings.stack.elaborate(datapath, space.side, caches, false)? })
    })
}

fn check_cache(cache: Geometry, datapath: &Datapath, largest_offset: u32) -> Elaborated<()> {
    let name = describe(cache);
    if !cache.line.is_power_of_two() || !cache.sets.is_power_of_two() {
        return Err(format!(
            "{name} is not indexed by address bits: the tuner needs powers of two for sets and line size \
             (a sweep with the option `engine=direct` takes any geometry)"
        ));
    }
    if cache.ways > MAX_WAYS {
        return Err(format!("{name} has more than the {MAX_WAYS} ways that the tuner tracks"));
    }
    let index_end = cache.line.ilog2() + cache.sets.ilog2();
    if datapath.address.0 <= index_end {
        return Err(format!(
            "address_bits={} leaves {name} no tag; it needs {}",
            datapath.address.0,
            index_end + 1
        ));
    }
    let sample_end = largest_offset + datapath.sample.0;
    if datapath.sample.0 > 0 && index_end < sample_end {
        return Err(format!(
            "sample={} picks sets by address bits {largest_offset} to {}, which do not all index {name}",
            1 << datapath.sample.0,
            sample_end - 1
        ));
    }
    Ok(())
}

fn check_size(params: &Params) -> Elaborated<()> {
    if params.configs() > MAX_CONFIGS {
        return Err(format!(
            "{} configurations, and the tuner takes at most {MAX_CONFIGS}",
            params.configs()
        ));
    }
    params.settings.stack.check(&params.stack_units())?;
    let bytes = params.model_bytes();
    if bytes > MAX_MODEL_BYTES {
        return Err(format!(
            "modelling this tuner's SRAMs would take {} MiB, and the limit is {} MiB; use a smaller space or depth",
            bytes >> 20,
            MAX_MODEL_BYTES >> 20
        ));
    }
    Ok(())
}
